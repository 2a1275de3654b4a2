# Cross-transfer: moves that would each have to come before the next, in a ring.
#
# Invariant: the active firm arcs have no cycle. A firm arc comes with arcs that keep its target
# no earlier than its source, so once those have propagated, all moves on a cycle have the same
# earliest time. Only such moves are searched.

cdef void make_moves(Engine* e, int count) noexcept nogil:
    e.move_count = count
    e.moves = <Point*>take_zeroed(e.arena, count, sizeof(Point))
    e.first_active_firm, e.reached_by = filled(e.arena, count, -1), filled(e.arena, count, -1)


cdef void add_firm_arc(Engine* e, int source, int target, Flag flag) noexcept nogil:
    """At the root, or for a flag that was just made."""
    if is_off(e, flag):
        return
    if is_on(e, flag):
        if latest(e, e.moves[source]) < earliest(e, e.moves[target]):
            return
        flag = fresh_truth(e)
    push(
        e.arena, &e.firm_arcs, FirmArc(source, target, flag, e.views.data[flag].first_firm_arc, -1)
    )
    e.views.data[flag].first_firm_arc = e.firm_arcs.size - 1


cdef bint switch_on_firm_arcs(Engine* e, Flag flag) noexcept nogil:
    cdef int arc = e.views.data[flag].first_firm_arc
    cdef FirmArc* entry
    while arc >= 0:
        entry = &e.firm_arcs.data[arc]
        if earliest(e, e.moves[entry.source]) == earliest(e, e.moves[entry.target]):
            if closes_ring(e, arc):
                return False
        entry.next_active, e.first_active_firm[entry.source] = (
            e.first_active_firm[entry.source], arc
        )
        push(e.arena, &e.active_firm_arcs, arc)
        arc = entry.next
    return True


cdef bint closes_ring(Engine* e, int new_arc) noexcept nogil:
    """Look for the shortest way back, and make its flags the conflict."""
    cdef const FirmArc* arcs = e.firm_arcs.data
    cdef int goal = arcs[new_arc].source, position = 0, arc, move
    cdef Time time = earliest(e, e.moves[goal])
    cdef Ints* queue = &e.scratch
    queue.size = 0
    push(e.arena, queue, arcs[new_arc].target)
    e.reached_by[arcs[new_arc].target] = new_arc
    while position < queue.size and e.reached_by[goal] < 0:
        arc = e.first_active_firm[queue.data[position]]
        position += 1
        while arc >= 0:
            move = arcs[arc].target
            if e.reached_by[move] < 0 and earliest(e, e.moves[move]) == time:
                e.reached_by[move] = arc
                push(e.arena, queue, move)
            arc = arcs[arc].next_active
    cdef bint found = e.reached_by[goal] >= 0
    if found:
        e.conflict.size, move, arc = 0, goal, -1
        while arc != new_arc:
            arc = e.reached_by[move]
            note(e, &e.conflict, lit(arcs[arc].flag))
            move = arcs[arc].source
    for position in range(queue.size):
        e.reached_by[queue.data[position]] = -1
    e.meter.work += 2 * queue.size
    return found


cdef void switch_off_firm_arcs(Engine* e, int count) noexcept nogil:
    cdef const FirmArc* entry
    while e.active_firm_arcs.size > count:
        e.active_firm_arcs.size -= 1
        entry = &e.firm_arcs.data[e.active_firm_arcs.data[e.active_firm_arcs.size]]
        e.first_active_firm[entry.source] = entry.next_active


cdef void order_moves(Engine* e, int64_t* turn) noexcept nogil:
    """Number the moves so that every active firm arc leads to a later turn."""
    cdef const FirmArc* arcs = e.firm_arcs.data
    cdef int* waiting = e.reached_by  # counts up from -1, and is back there at the end
    cdef int move, arc, position = 0
    cdef Ints* queue = &e.scratch
    queue.size = 0
    for move in range(e.move_count):
        arc = e.first_active_firm[move]
        while arc >= 0:
            waiting[arcs[arc].target] += 1
            arc = arcs[arc].next_active
    for move in range(e.move_count):
        if waiting[move] < 0:
            push(e.arena, queue, move)
    while position < queue.size:
        turn[queue.data[position]], arc = position, e.first_active_firm[queue.data[position]]
        position += 1
        while arc >= 0:
            waiting[arcs[arc].target] -= 1
            if waiting[arcs[arc].target] < 0:
                push(e.arena, queue, arcs[arc].target)
            arc = arcs[arc].next_active
