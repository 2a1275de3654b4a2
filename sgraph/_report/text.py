"""Wording and colours that every kind of report shares."""

from .._result import Result

# The palette of Okabe and Ito (2008), which colour-blind eyes tell apart, with grey for black.
PALETTE = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#F0E442", "#999999")


def printable(text: str) -> str:
    """Control characters in a name must not steer the terminal."""
    if text.isprintable():
        return text
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)


def figure(value: float) -> str:
    return f"{value:.6f}".rstrip("0").rstrip(".") if isinstance(value, float) else str(value)


def headline(result: Result) -> str:
    plant = result.schedule._plant
    unit = f" {plant.time_unit}" if plant.time_unit else ""
    if result.status == "infeasible":
        return "infeasible: no schedule meets every rule (proved)"
    if result.objective is None or result.makespan is None or result.bound is None:
        return "unknown: no schedule was found, and none is ruled out"
    line = f"{result.status}: {plant.objective.replace('_', ' ')} {figure(result.objective)}{unit}"
    if result.status == "feasible" and result.bound:
        line += f", bound {figure(result.bound)}, gap {result.gap:.1%}"
    if plant.objective != "makespan":
        line += f", makespan {figure(result.makespan)}{unit}"
    return line
