# Which tasks to set free: a stretch of time, a few batches, or a few units.
#
# Invariant: the scope holds a bounded number of tasks however large the plant is, so the pairs of
# a neighbourhood's model do not grow with the plant.

cdef enum:
    STRETCH  # all tasks that start close together
    NEARBY_BATCHES  # whole batches that run at the same time
    ANY_BATCHES
    SOME_UNITS
    NEIGHBOURHOOD_KINDS

cdef enum:
    MAX_SCOPE = 500


cdef void set_scope(Improver* p, int first, int end) noexcept nogil:
    cdef Scope* scope = &p.own.scope
    cdef int position
    scope.first, scope.end, scope.free_count = max(first, 0), min(end, p.graph.task_count), 0
    for position in range(p.graph.task_count):
        scope.role[scope.order[position]] = (
            BEFORE if position < first else KEPT if position < end else AFTER
        )


cdef inline void set_free(Scope* scope, int task) noexcept nogil:
    if scope.role[task] == KEPT:
        scope.role[task] = FREE
        scope.free_count += 1


cdef void free_batch(Improver* p, int task, int most) noexcept nogil:
    """The batch of a task, or of a very long batch the part from that task on."""
    cdef const Batch* batch = &p.graph.batches[p.graph.tasks[task].batch]
    cdef int first = batch.first_task if batch.task_count <= 2 * most else task
    for task in range(first, min(first + 2 * most, batch.first_task + batch.task_count)):
        set_free(&p.own.scope, task)


cdef int random_start(Improver* p, int length) noexcept nogil:
    """Of a run of positions. Runs may reach past either end, so that ends are not neglected."""
    cdef int count = p.graph.task_count, middle = p.past + random_below(p.random, count - p.past)
    return max(0, min(count - length, max(p.past, middle - length // 2)))


cdef void choose_neighbourhood(Improver* p, int kind, int size) noexcept nogil:
    """Set about `size` tasks free."""
    cdef const Graph* graph = p.graph
    cdef Scope* scope = &p.own.scope
    cdef int count = graph.task_count, first, position, length, task, _
    if kind == STRETCH:
        first = random_start(p, size)
        if count > MAX_SCOPE:  # from left to right, so that the room gained is passed along
            p.sweep = (
                0 if p.sweep + size >= count else p.sweep + 1 + random_below(p.random, size // 2)
            )
            p.sweep = max(p.sweep, p.past)
            first = max(0, min(p.sweep, count - size))
        length = p.margin
        set_scope(p, first - length, first + size + length)
        for position in range(first, min(first + size, count)):
            set_free(scope, scope.order[position])
        return
    length = min(count, MAX_SCOPE)
    if kind == SOME_UNITS or random_below(p.random, 3) == 0:
        length = min(length, size * (2 + random_below(p.random, 4)))
    first = random_start(p, length)
    set_scope(p, first, first + length)
    if kind == SOME_UNITS:
        free_units(p, size)
        return
    position = first + random_below(p.random, length)
    for _ in range(4 * size):
        if scope.free_count >= min(size, length):
            break
        if kind == ANY_BATCHES:
            task = scope.order[first + random_below(p.random, length)]
        else:
            task = scope.order[
                max(
                    first,
                    min(first + length - 1, position + random_below(p.random, size) - size // 2)
                )
            ]
        free_batch(p, task, size)


cdef void free_units(Improver* p, int size) noexcept nogil:
    """All that the scope has on the units of a random task, until enough is free."""
    cdef const Graph* graph = p.graph
    cdef Scope* scope = &p.own.scope
    cdef int task, position, other, _
    for _ in range(size):
        task = scope.order[scope.first + random_below(p.random, scope.end - scope.first)]
        for position in range(scope.first, scope.end if scope.role[task] != FREE else 0):
            other = scope.order[position]
            if option_on(graph, task, graph.options[scope.guide.option[other]].unit) >= 0:
                set_free(scope, other)
                if scope.free_count >= 3 * size // 2:
                    return
        if scope.free_count >= size:
            return
