# A bound that is written in Python: the LP bounds, and a user's own.

@cython.final
cdef class PythonBound(NegativeArcs):
    """Calls `function(search, known)` at each node that the graph alone does not refute."""

    cdef object function
    cdef bint wait_arcs
    cdef readonly list arcs  # all but the wait arcs, as (source, target, weight)
    cdef list marks

    def __cinit__(self, function, bint wait_arcs):
        self.function, self.wait_arcs, self.arcs, self.marks = function, wait_arcs, [], []

    cdef bint start(self, Search search) noexcept nogil:
        return not self.wait_arcs or add_all_wait_arcs(search)

    cdef bint narrowed(self, Search search, int task) noexcept nogil:
        return not self.wait_arcs or add_wait_arcs(search, task)

    cdef void enter(self, Search search) noexcept nogil:
        with gil:
            try:
                self.marks.append(len(self.arcs))
            except BaseException as error:
                search.run.stop(error)

    cdef void leave(self, Search search) noexcept nogil:
        with gil:
            try:
                del self.arcs[self.marks.pop():]
            except BaseException as error:
                search.run.stop(error)

    cdef bint arc_added(self, Search search, int source, int target, int64_t weight) noexcept nogil:
        with gil:
            try:
                self.arcs.append((source, target, weight))
            except BaseException as error:
                search.run.stop(error)
        return True

    cdef int64_t bound(self, Search search, int64_t known) noexcept nogil:
        with gil:
            try:
                known = max(known, min(self.function(search, known), NEVER))
            except BaseException as error:
                search.run.stop(error)
        report(&search.meter)  # the function may be slow, so look at the clock each time
        return known
