# Downtime: a task on the unit has left it before a window, or starts after the window.
#
# Invariant: each clause has one literal that raises a time, and it propagates as soon as the
# earliest times break the others. So no flag is needed to choose the side.

cdef void add_downtime(Model* m) noexcept nogil:
    cdef const Graph* graph = m.graph
    cdef int task, option, unit, output
    for task in range(graph.task_count if graph.window_count else 0):
        option = graph.tasks[task].first_option
        for option in range(option, option + graph.tasks[task].option_count):
            unit = graph.options[option].unit
            if unit != NO_UNIT and m.takes[option] != NO:
                for output in range(exit_count(graph, task)):
                    avoid_windows(m, unit, m.takes[option], m.start[task], exit_point(m, task, output))


cdef inline int first_window_after(const Graph* graph, int unit, int64_t time) noexcept nogil:
    """The row of the unit's first window that ends after `time`, or the row after its last."""
    cdef int low = graph.units[unit].first_window, high = low + graph.units[unit].window_count
    cdef int middle
    while low < high:
        middle = (low + high) >> 1
        if graph.windows[middle].end > time:
            high = middle
        else:
            low = middle + 1
    return low


cdef void avoid_windows(Model* m, int unit, Flag present, Point start, Point free) noexcept nogil:
    cdef Engine* e = m.e
    cdef const Window* windows = m.graph.windows
    cdef int row = first_window_after(m.graph, unit, earliest(e, start))
    cdef int end = m.graph.units[unit].first_window + m.graph.units[unit].window_count
    while row < end and windows[row].begin < latest(e, free):
        draft(e, lit(present ^ 1))
        draft(e, at_least(start, windows[row].end))
        draft(e, at_most(free, windows[row].begin))
        post_draft(e)
        spend(e, 10)
        row += 1
