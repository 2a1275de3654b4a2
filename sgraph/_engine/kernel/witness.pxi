# A test of soundness: no learned clause may cut off a schedule that is known to be valid.
#
# Invariant: `lower` is a solution of the model as first built. Booleans that it leaves open, and
# those made later, count as either value.

cdef struct Witness:
    Time* lower
    int views
    int64_t cost
    int64_t tested, broken


cdef void test_against_witness(Engine* e, const Lit* literals, int size) noexcept nogil:
    cdef Witness* witness = e.witness
    cdef int index, view
    cdef Time value
    if witness.cost > e.cost.limit:
        return
    witness.tested += 1
    for index in range(size):
        view = literals[index].view
        if view >= witness.views:
            return
        if view >= e.node_views:
            value = -witness.lower[view ^ 1]
        else:
            value = -witness.lower[view ^ 1] if view & 1 else witness.lower[view]
        if value >= literals[index].value:
            return
    witness.broken += 1
