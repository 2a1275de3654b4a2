# What holds whatever is decided: recipes, wait limits, dates, lags and the objective's ends.
#
# Invariant: these arcs are active for good, and `settle_fixed_arcs` follows before anything else.

cdef void add_recipes(Model* m) noexcept nogil:
    cdef Engine* e = m.e
    cdef const Graph* graph = m.graph
    cdef const Link* link
    cdef const Lag* lag
    cdef int index
    if graph.objective == MAKESPAN:
        push(e.arena, &e.cost, Term(m.end.view, 1, 0))
    for index in range(graph.batch_count):
        add_batch(m, index)
    if m.weight_after:
        push(e.arena, &e.cost, Term(m.end.view, m.weight_after, 0))
    elif graph.objective != MAKESPAN:
        add_fixed_arc(e, m.end, Point(0, 0))
    for index in range(graph.link_count):
        link = &graph.links[index]
        if pinned_together(m, link.source, link.target):
            continue
        add_fixed_arc(e, later(m.finish[link.source], link.min_wait), m.start[link.target])
        if link.max_wait != NEVER:
            add_fixed_arc(e, m.start[link.target], later(m.finish[link.source], link.max_wait))
        if link.stay >= 0:
            add_fixed_arc(e, m.finish[link.source], m.start[graph.task_count + link.stay])
            add_fixed_arc(e, m.start[graph.task_count + link.stay], m.start[link.target])
        if shortest_of(m, link.source) + link.min_wait == 0 and not graph.allow_swaps:
            add_firm_arc(e, link.source, link.target, YES)
    for index in range(graph.lag_count):
        lag = &graph.lags[index]
        add_fixed_arc(e, later(m.start[lag.source], lag.weight), m.start[lag.target])
    for index in range(graph.twin_count if e.techniques & SYMMETRY else 0):
        add_fixed_arc(e, m.start[graph.twins[index].first], m.start[graph.twins[index].second])


cdef void add_batch(Model* m, int number) noexcept nogil:
    cdef Engine* e = m.e
    cdef const Graph* graph = m.graph
    cdef const Batch* batch = &graph.batches[number]
    cdef Point end = m.end
    cdef int task
    if graph.objective != MAKESPAN:
        end = add_batch_end(m, batch)
    for task in range(batch.first_task, batch.first_task + batch.task_count):
        add_fixed_arc(e, Point(0, batch.release), m.start[task])
        if m.start[task].view != m.finish[task].view:
            add_fixed_arc(e, later(m.start[task], shortest_of(m, task)), m.finish[task])
            add_fixed_arc(e, m.finish[task], later(m.start[task], longest_of(m, task)))
        elif (
            not shortest_of(m, task) <= m.finish[task].offset - m.start[task].offset
            <= longest_of(m, task)
        ):
            e.refuted = True
        if graph.tasks[task].output_count == 0:
            add_fixed_arc(e, m.finish[task], Point(0, min(batch.deadline, graph.horizon)))
            if end.view:
                add_fixed_arc(e, m.finish[task], end)
    spend(e, 4 * batch.task_count)


cdef Point add_batch_end(Model* m, const Batch* batch) noexcept nogil:
    """A term of the sum. A batch that is all pinned has none: it only adds to others."""
    cdef Point end = Point(0, max(batch.since, 0))
    cdef bint moves = False
    cdef int task
    for task in range(batch.first_task, batch.first_task + batch.task_count):
        moves |= role_of(m, task) == AFTER
        if role_of(m, task) < BEFORE:
            add_fixed_arc(m.e, end, Point(m.next_end, 0))
            if batch.weight:
                push(m.e.arena, &m.e.cost, Term(m.next_end, batch.weight, batch.since))
            m.next_end += 2
            return Point(m.next_end - 2, 0)
        end.offset = max(end.offset, m.finish[task].offset)
    m.e.cost.fixed += batch.weight * (end.offset - batch.since)
    m.weight_after += batch.weight if moves and end.offset > batch.since else 0
    return end
