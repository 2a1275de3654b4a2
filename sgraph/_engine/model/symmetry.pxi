# Identical batches go in their order, and identical units are first used in theirs.
#
# Invariant: any schedule can be relabelled to fit: first its batches, by time, and then its units,
# which changes no time.

cdef void break_symmetry(Model* m) noexcept nogil:
    cdef const Graph* graph = m.graph
    cdef const Lane* lane
    cdef int index, unit, option, first, second, a, b
    for index in range(graph.twin_count):
        first = graph.tasks[graph.twins[index].first].first_option
        second = graph.tasks[graph.twins[index].second].first_option
        for option in range(graph.tasks[graph.twins[index].first].option_count):
            a, b = m.member_of[first + option], m.member_of[second + option]
            if a >= 0:
                lane = &m.lanes[graph.options[first + option].unit]
                require(m.e, lit(lane.ahead[b * lane.size + a] ^ 1))
    for unit in range(graph.unit_count):
        if graph.units[unit].twin >= 0:
            lane = &m.lanes[graph.units[unit].twin]
            for b in range(lane.size):
                draft(m.e, lit(m.lanes[unit].data[b].present ^ 1))
                for a in range(b):
                    draft(m.e, lit(lane.data[a].present))
                post_draft(m.e)
