# Resources and tank slots: claims that run from a start to a finish, within a capacity.
#
# Claims that overlap two by two all overlap at one time. So if some exceed the capacity together,
# one of them has to end before another starts: Schwindt's branching, as a clause.
# Invariant: the clause is false in the schedule that gave rise to it, so none is made twice.

cdef struct Claim:
    Point start, finish
    int64_t amount
    bint may_be_instant  # a claim of length zero takes nothing
    int task
    int entry, exit  # the moves at its start and, in a tank, at its finish

cdef struct Pool:
    Claim* data
    int size, capacity
    int64_t limit
    bint strict  # a tank without swaps, where the turns within an instant count too

cdef enum:
    MAX_EAGER_CLAIMS = 120
    MAX_PAIRED_CLAIMS = 6


cdef void list_pools(Model* m) noexcept nogil:
    cdef Engine* e = m.e
    cdef const Graph* graph = m.graph
    cdef const Use* use
    cdef const Link* link
    cdef int number, index, entry
    cdef Pool* pool
    m.pool_count = graph.resource_count + graph.tank_count
    m.pools = <Pool*>take_zeroed(e.arena, m.pool_count, sizeof(Pool))
    for number in range(graph.resource_count):
        pool, use = &m.pools[number], graph.uses + graph.resources[number].first_use
        pool.limit = graph.resources[number].capacity
        for index in range(graph.resources[number].use_count):
            entry = use[index].task
            if longest_of(m, entry):
                push(e.arena, pool, Claim(
                    m.start[entry], m.finish[entry], use[index].amount,
                    shortest_of(m, entry) == 0, entry, entry, -1,
                ))
    for index in range(graph.link_count if graph.stay_count else 0):
        link, entry = &graph.links[index], graph.task_count + graph.links[index].stay
        if link.stay >= 0 and m.stored[link.stay] != NO:
            pool = &m.pools[graph.resource_count + link.storage]
            pool.limit, pool.strict = graph.slots[link.storage], not graph.allow_swaps
            push(e.arena, pool, Claim(
                m.start[entry], m.start[link.target], 1, True, link.source, entry, link.target
            ))


cdef void separate_pairs(Model* m, const Pool* pool) noexcept nogil:
    """Two claims that are too much together get their clause from the outset."""
    cdef int[2] pair
    cdef int a, b
    for a in range(pool.size if pool.size <= MAX_EAGER_CLAIMS else 0):
        for b in range(a):
            if pool.data[a].amount + pool.data[b].amount > pool.limit and (
                m.scope == NULL
                or FREE in (m.scope.role[pool.data[a].task], m.scope.role[pool.data[b].task])
            ):
                pair[0], pair[1] = a, b
                draft_separation(m, pool, pair, 2)
                post_draft(m.e)
        spend(m.e, 30 * a)


cdef void draft_separation(Model* m, const Pool* pool, const int* chosen, int count) noexcept nogil:
    """The last of `chosen` is the one that starts last."""
    cdef Engine* e = m.e
    cdef const Claim* a
    cdef const Claim* b
    cdef int i, j
    draft(e, lit(NO))  # for one claim that is too much alone, this is all of the clause
    for i in range(count):
        a = &pool.data[chosen[i]]
        if pool.strict:
            draft(e, lit(m.stored[a.entry - m.graph.task_count] ^ 1))
        elif a.may_be_instant:
            draft(e, lit(precedence(e, a.finish, a.start)))
        # For many claims a shorter clause will do: one ends before the last, or starts after it.
        for j in range(count - 1 if count > MAX_PAIRED_CLAIMS else 0, count):
            b = &pool.data[chosen[j]]
            if i == j:
                continue
            if pool.strict:
                draft(e, lit(move_order(m, a.exit, b.entry)))
            else:
                draft(e, lit(precedence(e, a.finish, b.start)))
            if count > MAX_PAIRED_CLAIMS and pool.strict:
                draft(e, lit(move_order(m, b.entry, a.entry)))
            elif count > MAX_PAIRED_CLAIMS:
                draft(e, lit(precedence(e, a.start, b.start) ^ 1))


cdef bint object_to_pool(Model* m, const Pool* pool) noexcept nogil:
    """Look for the first excess in `found`. If there is one, draft its clause."""
    cdef Engine* e = m.e
    cdef const Claim* claim
    cdef int index, position
    cdef int64_t level = 0
    e.keyed.size = 0
    for index in range(pool.size):
        claim = &pool.data[index]
        if pool.strict and m.found.time[claim.entry] >= 0:
            push(
                e.arena, &e.keyed,
                Keyed(m.found.time[claim.entry], m.found.turn[claim.entry], index)
            )
            push(
                e.arena, &e.keyed, Keyed(m.found.time[claim.exit], m.found.turn[claim.exit], ~index)
            )
        elif not pool.strict and earliest(e, claim.start) < earliest(e, claim.finish):
            push(e.arena, &e.keyed, Keyed(earliest(e, claim.start), 1, index))
            push(e.arena, &e.keyed, Keyed(earliest(e, claim.finish), 0, ~index))
    sort_keyed(e.arena, &e.keyed)
    spend(e, 8 * e.keyed.size)
    for position in range(e.keyed.size):
        index = e.keyed.data[position].item
        level += pool.data[index].amount if index >= 0 else -pool.data[~index].amount
        if level > pool.limit:
            gather_excess(m, pool, position)
            draft_separation(m, pool, m.broken.data, m.broken.size)
            return True
    return False


cdef void gather_excess(Model* m, const Pool* pool, int last) noexcept nogil:
    """As few of the claims open at event `last` as still exceed the capacity, the largest first."""
    cdef Engine* e = m.e
    cdef Keyed* events = e.keyed.data
    cdef int newcomer = events[last].item, position, count = 0, index
    cdef int64_t level = pool.data[newcomer].amount
    e.scratch.size = 0
    reserve(e.arena, &e.scratch, pool.size)
    cdef int* ended = <int*>memset(e.scratch.data, 0, pool.size * sizeof(int))
    for position in range(last):
        if events[position].item < 0:
            ended[~events[position].item] = True
    for position in range(last):
        index = events[position].item
        if index >= 0 and not ended[index]:
            events[count] = Keyed(-pool.data[index].amount, 0, index)
            count += 1
    e.keyed.size, m.broken.size = count, 0
    sort_keyed(e.arena, &e.keyed)
    while level <= pool.limit:
        index = e.keyed.data[m.broken.size].item
        level += pool.data[index].amount
        push(e.arena, &m.broken, index)
    push(e.arena, &m.broken, newcomer)
