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
    for index in range(graph.link_count):
        link = &graph.links[index]
        add_fixed_arc(e, later(m.finish[link.source], link.min_wait), m.start[link.target])
        if link.max_wait != NEVER:
            add_fixed_arc(e, m.start[link.target], later(m.finish[link.source], link.max_wait))
        if link.stay >= 0:
            add_fixed_arc(e, m.finish[link.source], m.start[graph.task_count + link.stay])
            add_fixed_arc(e, m.start[graph.task_count + link.stay], m.start[link.target])
        if graph.tasks[link.source].shortest + link.min_wait == 0 and not graph.allow_swaps:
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
        end.view += 2 * number
        add_fixed_arc(e, Point(0, max(batch.since, 0)), end)
        if batch.weight:
            push(e.arena, &e.cost, Term(end.view, batch.weight, batch.since))
    for task in range(batch.first_task, batch.first_task + batch.task_count):
        add_fixed_arc(e, Point(0, batch.release), m.start[task])
        add_fixed_arc(e, later(m.start[task], graph.tasks[task].shortest), m.finish[task])
        add_fixed_arc(e, m.finish[task], later(m.start[task], graph.tasks[task].longest))
        if graph.tasks[task].output_count == 0:
            add_fixed_arc(e, m.finish[task], Point(0, min(batch.deadline, graph.horizon)))
            add_fixed_arc(e, m.finish[task], end)
    spend(e, 8 * batch.task_count)
