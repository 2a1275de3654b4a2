# Finds a first schedule and then better ones, in turns of a given amount of work.
#
# While no schedule meets the deadlines, it works on a plant in which they are due dates.
# Invariant: an improver offers only what `adopt` has timed, and proves nothing about the optimum.

cdef enum:
    MARGIN = 30
    MAX_BEAM_HISTORY = 1_000_000

cdef struct Improver:
    const Graph* plant
    const Graph* graph  # the plant, or `relaxed`
    Graph relaxed
    Arena* arena
    Meter* meter
    uint64_t* random
    const Detours* detours
    int techniques
    Index index
    Keyeds ranked
    Incumbent own
    Timetable trial
    Search search
    Greedy greedy
    Tabu tabu
    Stages stages
    int beams
    int64_t beam_work, beam_width, beam_cost
    Kind[NEIGHBOURHOOD_KINDS] kinds
    double heat, least_start_sum
    int past  # how many tasks are pinned; they come first in any schedule
    int sweep  # where the last stretch began
    double cost_of_a_task  # the scale of the annealing
    int margin  # of kept tasks round a stretch, where a change can reach backwards
    int attempts, idle_steps, round_step, round_length
    int64_t until  # the work at which this turn ends
    int64_t seen  # the board's cost when last looked at
    bint plain  # it suits the tabu search


cdef void new_improver(Improver* p) noexcept nogil:
    """The fields up to `techniques` are set."""
    cdef const Graph* graph = p.plant
    cdef int row
    cdef double time = 0, weight = 0
    p.graph, p.seen, p.plain = graph, NEVER, suits_tabu(graph)
    build_index(p.arena, graph, &p.index)
    new_incumbent(p.arena, graph, &p.own)
    new_timetable(p.arena, graph, &p.trial)
    new_greedy(p, &p.greedy)
    find_stages(p.arena, graph, &p.stages)
    p.beam_cost = NEVER
    for row in range(NEIGHBOURHOOD_KINDS):
        p.kinds[row] = Kind(min(graph.task_count, 20), 1, 1e5)
    for row in range(graph.task_count):
        time += graph.tasks[row].shortest
        if graph.pin_count and graph.pins[row].latest != NEVER:
            p.past += 1
    for row in range(graph.batch_count):
        weight += graph.batches[row].weight if graph.objective != MAKESPAN else 1
    p.cost_of_a_task = time / graph.option_count * weight / graph.batch_count
    if graph.objective != MAKESPAN or graph.lag_count:
        p.margin = MARGIN
    for row in range(graph.link_count):
        if graph.links[row].max_wait != NEVER:
            p.margin = MARGIN


cdef void relax_deadlines(Improver* p) noexcept nogil:
    cdef Batch* batches = <Batch*>take(p.arena, p.plant.batch_count, sizeof(Batch))
    cdef int row
    for row in range(p.plant.batch_count):
        batches[row] = p.plant.batches[row]
        batches[row].weight = batches[row].deadline != NEVER
        batches[row].since, batches[row].deadline = batches[row].deadline % NEVER, NEVER
        if batches[row].weight:
            p.graph = &p.relaxed
    p.relaxed = p.plant[0]
    p.relaxed.batches, p.relaxed.objective = batches, TARDINESS


cdef void publish(Improver* p) noexcept nogil:
    if p.graph == p.plant:
        offer(p.meter, &p.own.table)
        p.seen = min(p.seen, p.own.table.cost)
    elif p.own.table.cost == 0:
        copy_timetable(p.plant, &p.trial, &p.own.table)
        p.graph, p.own.table.cost = p.plant, NEVER
        adopt(p, &p.trial, NEVER - 1)


cdef void propose(Improver* p, const Timetable* table) noexcept nogil:
    if adopt(p, table, NEVER - 1) or p.own.table.cost != NEVER:
        return
    if p.relaxed.batches == NULL and p.plant.horizon < NEVER // 2 // p.plant.batch_count:
        relax_deadlines(p)
        adopt(p, table, NEVER - 1)


cdef void construct(Improver* p) noexcept nogil:
    order_batches(p, &p.greedy, 2 * random_fraction(p.random) if p.attempts else 0)
    p.attempts += 1
    if place_all(p, &p.greedy):
        propose(p, &p.greedy.placer.table)


cdef void follow_hints(Improver* p) noexcept nogil:
    cdef const Board* board = p.meter.board
    cdef int number
    for number in range(board.hint_count):
        if p.own.table.cost == NEVER:
            propose(p, &board.hints[number])
        else:
            adopt(p, &board.hints[number], p.own.table.cost - 1)


cdef inline bint is_beams_turn(const Improver* p) noexcept nogil:
    return (
        p.stages.count and not p.past and p.beam_width * p.plant.batch_count < MAX_BEAM_HISTORY
        and p.beam_work <= 0.4 * work_done(p.meter)
    )


cdef void widen_beam(Improver* p) noexcept nogil:
    """A beam's best that is nearly the best of all is worth a descent of its own."""
    p.beam_width = 8 * p.beam_width // 5 + 1
    beam_search(p, p.beam_width, &p.trial)
    p.beams += 1
    if p.trial.cost < p.beam_cost:
        p.beam_cost = p.trial.cost
        if adopt(p, &p.trial, <int64_t>min(1.02 * p.meter.board.best.cost, NEVER / 2.0)):
            p.round_length = p.idle_steps = 0


cdef void catch_up(Improver* p) noexcept nogil:
    """Go on from the board's schedule, if someone else has bettered all that this one has had."""
    if p.meter.board.best.cost < p.seen:
        fetch_best(p.meter.board, &p.trial)
        p.graph, p.seen = p.plant, p.trial.cost
        adopt(p, &p.trial, NEVER - 1)


cdef void improve(void* improver) noexcept nogil:
    cdef Improver* p = <Improver*>improver
    cdef int64_t began
    if p.attempts == 0:
        construct(p)
        follow_hints(p)
    while work_done(p.meter) < p.until:
        if p.own.table.cost == NEVER or not (p.plain or p.round_length):
            catch_up(p)
        began = work_done(p.meter)
        if p.own.table.cost == NEVER:
            construct(p)
        elif is_beams_turn(p):
            widen_beam(p)
            p.beam_work += work_done(p.meter) - began
        elif p.plain:
            run_tabu(p, p.until)
        else:
            lns_step(p)
        charge(p.arena, p.meter, 10)
