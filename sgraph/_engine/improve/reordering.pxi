# Batch reinsertion: simulated annealing over the order in which the greedy places its batches.
#
# A move also nudges a task towards another unit now and then. Only the batches from the first
# changed position on are placed again. Invariant: between moves, `kept` is the current order, and
# the greedy's first `placed` batches agree with it.

cdef struct Reordering:
    int* kept
    int64_t cost, best  # of `kept`, and the least so far


cdef void unplace_from(Improver* p, Greedy* g, int position) noexcept nogil:
    while g.placed > position:
        g.placed -= 1
        lift_batch(&g.placer, &p.plant.batches[g.order[g.placed]])


cdef void start_reordering(Improver* p) noexcept nogil:
    """From the greedy's complete schedule."""
    cdef Reordering* r = &p.reordering
    if r.kept == NULL:
        r.kept, r.best = filled(p.arena, p.plant.batch_count, 0), NEVER
    memcpy(r.kept, p.greedy.order, p.plant.batch_count * sizeof(int))
    r.cost = p.greedy.costs[p.plant.batch_count]


cdef void reorder_step(Improver* p, double heat) noexcept nogil:
    cdef const Graph* graph = p.plant
    cdef Greedy* g = &p.greedy
    cdef Reordering* r = &p.reordering
    cdef int count = graph.batch_count, source = random_below(p.random, count), option = -1
    cdef int target = random_below(p.random, count), moved = g.order[source], task
    cdef int64_t old_bias = 0
    cdef double dice = random_fraction(p.random)
    cdef int64_t limit = r.cost + <int64_t>(heat * p.cost_of_a_task * 4 * dice * dice * dice)
    if graph.option_count > graph.task_count and random_fraction(p.random) < P[40]:
        task = graph.batches[moved].first_task + random_below(p.random, graph.batches[moved].task_count)
        option = graph.tasks[task].first_option + random_below(p.random, graph.tasks[task].option_count)
        old_bias, target = g.bias[option], source
        g.bias[option] = 0 if old_bias else -1 - <int64_t>(random_fraction(p.random) * graph.tasks[task].longest)
    cdef int first = min(source, target)
    unplace_from(p, g, first)
    if random_below(p.random, 3) == 0:
        g.order[source] = g.order[target]
    elif source < target:
        memmove(g.order + source, g.order + source + 1, (target - source) * sizeof(int))
    else:
        memmove(g.order + target + 1, g.order + target, (source - target) * sizeof(int))
    g.order[target] = moved
    if place_all(p, g, limit):
        start_reordering(p)
        if r.cost < r.best:
            r.best = r.cost
            propose(p, &g.placer.table, p.own.table.cost)
        return
    unplace_from(p, g, first)
    memcpy(g.order, r.kept, count * sizeof(int))
    if option >= 0:
        g.bias[option] = old_bias
