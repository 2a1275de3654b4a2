"""Counts the orders of tasks on one unit that meet their deadlines: a search without the GIL."""

from libc.stdint cimport int64_t

from sgraph cimport CROSS_TRANSFER, DBM, NO_MEMORY, Mark, Outcome


cdef int64_t count_from(DBM dbm, const int64_t[::1] times, int a, int b) except -1 nogil:
    """Decides the pair (a, b) both ways, and goes on to the next pair."""
    cdef Mark before = dbm.mark()
    cdef Outcome outcome
    cdef int64_t count = 0
    cdef int way, first, second
    if b == times.shape[0]:
        return 1
    for way in range(2):
        first, second = (b if way else a), (a if way else b)
        outcome = dbm.add(first, second, times[first], True)
        if outcome == NO_MEMORY:
            raise MemoryError
        if outcome < CROSS_TRANSFER:
            count += count_from(dbm, times, (a + 1) % b, b + (a + 1) // b)
            dbm.undo(before)
    return count


def count_orders(const int64_t[::1] times, const int64_t[::1] deadlines):
    cdef int task, origin = times.shape[0]
    cdef DBM dbm = DBM(origin + 1, max_weight=10**6)
    cdef int64_t count
    for task in range(origin):
        dbm.add_arc(origin, task, 0)
        if not dbm.add_arc(task, origin, times[task] - deadlines[task]).feasible:
            return 0
    with nogil:
        count = count_from(dbm, times, 0, 1) if origin else 1
    return count
