# Pairs of tasks in two zero-wait chains.
#
# Such a pair forbids an open range of distances between the chains' nodes. Invariant: ranges that
# overlap are passed on the same side, so all their pairs can share one flag.

cdef struct Clash:  # two merged nodes cannot lie between `low` and `high` apart
    int unit, first, second
    Time low, high

cdef struct Clashes:
    Clash* data
    int size, capacity


cdef bint note_clash(Model* m, Clashes* clashes, int unit, int a, int b) noexcept nogil:
    """Set a pair aside if each of its tasks is one rigid stretch, on a node of its own."""
    cdef const Member* members = m.lanes[unit].data
    if members[a].start.view > members[b].start.view:
        a, b = b, a
    cdef int first = members[a].task, second = members[b].task
    cdef Point x = members[a].start, y = members[b].start
    cdef Point x_free = exit_point(m, first, 0), y_free = exit_point(m, second, 0)
    if (
        exit_count(m.graph, first) + exit_count(m.graph, second) > 2 or x.view == y.view
        or max(role_of(m, first), role_of(m, second)) >= BEFORE
    ):
        return False
    if x_free.view != x.view or y_free.view != y.view or members[a].time + members[b].time == 0:
        return False
    push(m.e.arena, clashes, Clash(
        unit, a, b,
        x.offset - y_free.offset - least_gap(m, unit, second, first),
        x_free.offset + least_gap(m, unit, first, second) - y.offset,
    ))
    return True


cdef void merge_clashes(Model* m, const Clashes* clashes) noexcept nogil:
    cdef Engine* e = m.e
    cdef int index, first = 0, end
    cdef const Clash* clash
    cdef const Member* members
    cdef Point x, y
    cdef Time high
    cdef Flag flag
    cdef Lane* lane
    e.keyed.size = 0
    for index in range(clashes.size):
        clash = &clashes.data[index]
        members = m.lanes[clash.unit].data
        x, y = members[clash.first].start, members[clash.second].start
        push(e.arena, &e.keyed, Keyed(<int64_t>x.view << 32 | y.view, clash.low, index))
    sort_keyed(e.arena, &e.keyed)
    cdef const Keyed* ranked = e.keyed.data
    while first < clashes.size:
        clash = &clashes.data[ranked[first].item]
        end, high, members = first + 1, clash.high, m.lanes[clash.unit].data
        while (
            end < clashes.size and ranked[end].key == ranked[first].key and ranked[end].tie < high
        ):
            high = max(high, clashes.data[ranked[end].item].high)
            end += 1
        x, y = Point(members[clash.first].start.view, 0), Point(members[clash.second].start.view, 0)
        flag = new_flag(e, GOES_FIRST, members[clash.first].task, members[clash.second].task)
        add_arc(e, later(x, high), y, flag)
        add_arc(e, y, later(x, clash.low), flag ^ 1)
        for index in range(first, end):
            clash = &clashes.data[ranked[index].item]
            lane = &m.lanes[clash.unit]
            lane.ahead[clash.first * lane.size + clash.second] = flag
            lane.ahead[clash.second * lane.size + clash.first] = flag ^ 1
            # Only a clash at the very edge can put two moves in one instant.
            if clash.high == high:
                add_turns(m, lane.data[clash.first].task, lane.data[clash.second].task, flag)
            if clash.low == ranked[first].tie:
                add_turns(m, lane.data[clash.second].task, lane.data[clash.first].task, flag ^ 1)
        first = end
        spend(e, 60)
