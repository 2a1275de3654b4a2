# Keeps the guide's flow of stocks, resources and tank slots between tasks that are not free.
#
# First in, first out: each draw follows the supplies that it takes from in the guide.
# Invariant: if no task is free, any times that respect these arcs leave no shortage.

cdef struct Peg:
    Point point
    int task, move  # `move` is -1 unless turns count
    int64_t amount

cdef struct Pegs:
    Peg* data
    int size, capacity


cdef inline void add_peg(
    Engine* e, Pegs* pegs, Peg peg, int64_t time, int64_t turn
) noexcept nogil:
    push(e.arena, &e.keyed, Keyed(time, turn, pegs.size))
    push(e.arena, pegs, peg)


cdef inline int64_t pegged_time(const Model* m, int task, bint at_finish) noexcept nogil:
    return m.scope.pegged.time[task] + at_finish * m.graph.options[m.scope.guide.option[task]].time


cdef void peg_all(Model* m) noexcept nogil:
    cdef Engine* e = m.e
    cdef const Graph* graph = m.graph
    cdef const Timetable* guide = m.scope.pegged
    cdef Pegs pegs = Pegs(NULL, 0, 0)
    cdef const Ledger* ledger
    cdef const Change* change
    cdef const Claim* claim
    cdef int number, index
    cdef int64_t begin, end
    cdef Peg draw, back
    for number in range(graph.stock_count):
        ledger, pegs.size, e.keyed.size = &m.ledgers[number], 0, 0
        for index in range(ledger.size):
            change = &ledger.data[index]
            begin = 0 if change.task < 0 else pegged_time(m, change.task, change.at_finish)
            add_peg(
                e, &pegs, Peg(change.point, change.task, -1, change.amount), begin,
                change.amount < 0
            )
        peg_in_order(m, &pegs, ledger.initial)
    for number in range(m.pool_count):
        pegs.size = e.keyed.size = 0
        for index in range(m.pools[number].size):
            claim = &m.pools[number].data[index]
            begin = guide.time[claim.entry]
            end = pegged_time(m, claim.task, True) if claim.exit < 0 else guide.time[claim.exit]
            draw = Peg(claim.start, claim.task, -1, -claim.amount)
            back = Peg(claim.finish, claim.task if claim.exit < 0 else claim.exit, -1, claim.amount)
            if m.pools[number].strict and begin >= 0:
                draw.move, back.move = claim.entry, claim.exit
                add_peg(e, &pegs, draw, begin, guide.turn[claim.entry])
                add_peg(e, &pegs, back, end, guide.turn[claim.exit])
            elif 0 <= begin < end:
                add_peg(e, &pegs, draw, begin, 1)
                add_peg(e, &pegs, back, end, 0)
        peg_in_order(m, &pegs, m.pools[number].limit)


cdef void peg_in_order(Model* m, const Pegs* pegs, int64_t level) noexcept nogil:
    cdef Engine* e = m.e
    cdef int position, supply = -1
    cdef const Peg* draw
    sort_keyed(e.arena, &e.keyed)
    spend(e, 10 * pegs.size)
    for position in range(pegs.size):
        draw = &pegs.data[e.keyed.data[position].item]
        if draw.amount > 0:
            continue
        if level > 0 and supply >= 0:
            link_pegs(m, &pegs.data[e.keyed.data[supply].item], draw)
        level += draw.amount
        while level < 0 and supply + 1 < pegs.size:
            supply += 1
            if pegs.data[e.keyed.data[supply].item].amount > 0:
                level += pegs.data[e.keyed.data[supply].item].amount
                link_pegs(m, &pegs.data[e.keyed.data[supply].item], draw)


cdef void link_pegs(Model* m, const Peg* supply, const Peg* draw) noexcept nogil:
    if role_of(m, supply.task) != FREE and (draw.task < 0 or role_of(m, draw.task) != FREE):
        add_fixed_arc(m.e, supply.point, draw.point)
        if supply.move >= 0:
            add_firm_arc(m.e, supply.move, draw.move, YES)


cdef void drop_distant_levels(Model* m) noexcept nogil:
    """What is far before the scope has happened, and what is far after it is left to `adopt`."""
    cdef Ledger* ledger
    cdef Pool* pool
    cdef int number, index, kept
    for number in range(m.graph.stock_count):
        ledger, kept = &m.ledgers[number], 0
        for index in range(ledger.size):
            if ledger.data[index].task < 0 or is_near(m, ledger.data[index].task):
                ledger.data[kept] = ledger.data[index]
                kept += 1
            elif role_of(m, ledger.data[index].task) == BEFORE:
                ledger.initial += ledger.data[index].amount
        ledger.size = kept
        owe_at_start(m.e, ledger)
    for number in range(m.pool_count):
        pool, kept = &m.pools[number], 0
        for index in range(pool.size):
            pool.data[kept] = pool.data[index]
            kept += is_near(m, pool.data[index].task) or (
                pool.data[index].exit >= 0
                and not pinned_together(m, pool.data[index].task, pool.data[index].exit)
            )
        pool.size = kept
