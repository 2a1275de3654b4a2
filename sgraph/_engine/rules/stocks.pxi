# Stocks: a level that must not be below zero after any instant.
#
# If some draws are more than all but some supplies can cover, one of those supplies has to come no
# later than one of those draws: Schwindt's branching, as a clause. A material's capacity is a
# stock of free room. Invariant: the clause is false in the schedule that gave rise to it.

cdef struct Change:
    Point point
    int64_t amount
    int task  # -1 for a debt at time 0
    bint at_finish

cdef struct Ledger:
    Change* data
    int size, capacity
    int64_t initial  # never negative: a debt is a draw at time 0
    int64_t largest

cdef enum:
    MAX_PAIRED_CHANGES = 64


cdef void list_stocks(Model* m) noexcept nogil:
    cdef Engine* e = m.e
    cdef const Graph* graph = m.graph
    cdef const Flow* flow
    cdef Ledger* ledger
    cdef Point point
    cdef int number, index
    m.ledgers = <Ledger*>take_zeroed(e.arena, graph.stock_count, sizeof(Ledger))
    for number in range(graph.stock_count):
        ledger = &m.ledgers[number]
        ledger.initial = graph.stocks[number].initial
        for index in range(graph.stocks[number].flow_count):
            flow = &graph.flows[graph.stocks[number].first_flow + index]
            point = m.finish[flow.task] if flow.at_finish else m.start[flow.task]
            push(e.arena, ledger, Change(point, flow.amount, flow.task, flow.at_finish))
        owe_at_start(e, ledger)


cdef inline void owe_at_start(Engine* e, Ledger* ledger) noexcept nogil:
    if ledger.initial < 0:
        push(e.arena, ledger, Change(Point(0, 0), ledger.initial, -1, False))
        ledger.initial = 0


cdef bint object_to_stock(Model* m, const Ledger* ledger) noexcept nogil:
    """Look for the first shortage at the earliest times. If there is one, draft its clause."""
    cdef Engine* e = m.e
    cdef int64_t level = ledger.initial
    cdef int index
    e.keyed.size = 0
    for index in range(ledger.size):
        push(
            e.arena, &e.keyed,
            Keyed(earliest(e, ledger.data[index].point), -ledger.data[index].amount, index)
        )
    sort_keyed(e.arena, &e.keyed)
    spend(e, 8 * ledger.size)
    for index in range(ledger.size):
        level -= e.keyed.data[index].tie
        if level < 0:
            draft_supply(m, ledger, index, -level)
            return True
    return False


cdef void draft_supply(Model* m, const Ledger* ledger, int last, int64_t shortage) noexcept nogil:
    """`keyed` has the changes in order, and the draw at `last` leaves the stock short."""
    cdef Engine* e = m.e
    cdef Ints* chosen = &m.broken  # the draws, the last one first, and then the supplies
    cdef Point final = ledger.data[e.keyed.data[last].item].point, point
    cdef const Change* change
    cdef int position, draws, draw
    chosen.size = 0
    push(e.arena, chosen, e.keyed.data[last].item)
    for position in range(last - 1, -1, -1):
        change = &ledger.data[e.keyed.data[position].item]
        if change.amount < 0 and not precedes_any(e, ledger, change.point, chosen):
            if -change.amount < shortage:
                shortage += change.amount
            else:
                push(e.arena, chosen, e.keyed.data[position].item)
    draws = chosen.size
    for position in range(last + 1, ledger.size):
        change = &ledger.data[e.keyed.data[position].item]
        if change.amount > 0:
            push(e.arena, chosen, e.keyed.data[position].item)
    draft(e, lit(NO))  # without any supply, this is all of the clause
    cdef bint paired = draws * <int64_t>(chosen.size - draws) <= MAX_PAIRED_CHANGES
    for position in range(draws, chosen.size):
        point = ledger.data[chosen.data[position]].point
        for draw in range(draws if paired else 1):
            draft(e, lit(precedence(e, point, ledger.data[chosen.data[draw]].point)))
        spend(e, 20)
    # For many changes a shorter clause will do: a supply is in time for the last draw, or
    # that draw is not the last.
    for draw in range(1, 1 if paired else draws):
        draft(e, lit(precedence(e, ledger.data[chosen.data[draw]].point, final) ^ 1))


cdef bint precedes_any(
    const Engine* e, const Ledger* ledger, Point point, const Ints* chosen
) noexcept nogil:
    cdef int index
    for index in range(min(chosen.size, 32)):
        if settled_precedence(e, point, ledger.data[chosen.data[index]].point) == YES:
            return True
    return False
