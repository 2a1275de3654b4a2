"""Shorthand for tests that solve the contents of a plant file."""

import sgraph


def solve(document, method="auto", *, threads=1, **arguments):
    return sgraph.solve(sgraph.Problem.from_dict(document), method, threads=threads, **arguments)


def assert_finds(document, optimum, method="auto", **arguments):
    """`None` is the optimum of an infeasible plant."""
    result = solve(document, method, **arguments)
    status = "infeasible" if optimum is None else "optimal"
    assert (result.status, result.objective, result.bound) == (status, optimum, optimum), document
