# Downtime: a task on the unit has left it before a window, or starts after the window.
#
# Invariant: each clause has one literal that raises a time, and it propagates as soon as the
# earliest times break the others. So no flag is needed to choose the side.

cdef void add_downtime(Model* m, int unit) noexcept nogil:
    cdef Engine* e = m.e
    cdef const Window* windows = m.graph.windows + m.graph.units[unit].first_window
    cdef const Member* member
    cdef int index, window, output
    cdef Point free
    for index in range(m.lanes[unit].size if m.graph.units[unit].window_count else 0):
        member = &m.lanes[unit].data[index]
        for output in range(exit_count(m.graph, member.task)):
            free = exit_point(m, member.task, output)
            for window in range(m.graph.units[unit].window_count):
                if latest(e, free) <= windows[window].begin:
                    break
                if earliest(e, member.start) < windows[window].end:
                    draft(e, lit(member.present ^ 1))
                    draft(e, at_least(member.start, windows[window].end))
                    draft(e, at_most(free, windows[window].begin))
                    post_draft(e)
            spend(e, 4 * m.graph.units[unit].window_count)
