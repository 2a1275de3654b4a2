# One thread's share of a solve: it takes turns between proving and improving.
#
# The first worker also gives the bounds, and calls the others in once the plant has turned out to
# need them. Invariant: turns are measured in work, not time, so one thread repeats exactly.

cdef struct Worker:
    Board* board
    const Graph* graph
    int number, techniques
    void* call_helpers  # a Python callable, or NULL once it has been called
    Meter meter
    uint64_t random
    Arena arena
    Timetable best  # a copy of the board's
    Detours* detours
    Search prover
    bint built, probed
    int64_t until  # the work at which the prover's turn ends; a rebuilt search forgets its own
    int64_t found_cost  # of the prover's last schedule
    Improver improver
    const Timetable* known  # for the test of soundness, or NULL
    Witness witness

cdef enum:
    TINY_PAIRS = 300  # up to this the prover goes first: it is often done at once
    SMALL_PAIRS = 2500  # up to this a proof is likely, and beyond ten times this unlikely
    MAX_PAIRS = 60_000  # beyond this the prover only runs while there is no schedule
    MAX_PAIRS_IN_NEED = 600_000
    FIRST_TURN = 150_000
    LONGEST_TURN = 20_000_000
    WORK_BEFORE_HELPERS = 200_000


cdef void take_turn(
    Worker* w, Arena* arena, void (*turn)(void*) noexcept nogil, void* argument
) noexcept nogil:
    cdef int why = guard(arena, turn, argument)
    if why != FINISHED:
        abandon(&w.arena, why)
    charge(&w.arena, &w.meter, 1)


cdef int64_t count_pairs(Worker* w) noexcept nogil:
    """Of tasks on each unit, and of tasks and windows."""
    cdef int* members = filled(&w.arena, w.graph.unit_count + 1, 0)
    cdef int64_t pairs = 0
    cdef int option, unit
    for option in range(w.graph.option_count):
        unit = w.graph.options[option].unit
        if unit != NO_UNIT:
            pairs += members[unit] + w.graph.units[unit].window_count // 4
            members[unit] += 1
    return pairs + w.graph.task_count


cdef inline bint is_time_to_probe(const Worker* w) noexcept nogil:
    """Once, and not while a proof may be only a few conflicts away."""
    return (
        w.graph.objective == MAKESPAN and w.techniques & PROBING and not w.probed
        and work_done(&w.meter) > FIRST_TURN
    )


cdef void prove(void* worker) noexcept nogil:
    cdef Worker* w = <Worker*>worker
    cdef Search* s = &w.prover
    cdef Engine* e = &s.engine
    if not w.built:
        reset_search(s, w.graph, &w.meter, &w.random, &w.best, w.detours, w.techniques)
        e.witness = &w.witness if w.witness.lower != NULL else NULL
        # With a witness, both models must number their flags alike, whatever the limit.
        build_model(&s.model, NEVER - 1 if e.witness != NULL else w.board.best.cost - 1)
        w.built = True
        if not e.refuted:
            prove_bound(&w.meter, least_cost(e))
    s.until = w.until
    while not e.refuted:
        if w.board.best.cost < w.best.cost:
            fetch_best(w.board, &w.best)
            follow_guide(&s.model)
            limit_cost(e, w.best.cost - 1)
        elif e.levels.size == 0 and is_time_to_probe(w):
            probe_bound(s)
            w.probed = True
        elif work_done(&w.meter) >= w.until:
            return
        elif search_until_restart(s) == FOUND:
            w.found_cost = s.model.found.cost
            offer(&w.meter, &s.model.found)
        if e.levels.size == 0 and propagate_root(e):
            prove_bound(&w.meter, least_cost(e))
    prove_bound(&w.meter, NEVER)


cdef void give_bound(void* worker) noexcept nogil:
    cdef Worker* w = <Worker*>worker
    cdef Search* s = &w.improver.search
    reset_search(s, w.graph, &w.meter, &w.random, &w.best, w.detours, MERGING)
    cdef int64_t bound = load_bound(s, &w.improver.index), last_deadline = 0
    cdef int batch
    for batch in range(w.graph.batch_count):
        last_deadline = max(last_deadline, w.graph.batches[batch].deadline)
    if w.graph.objective == MAKESPAN and bound > last_deadline:
        bound = NEVER
    prove_bound(&w.meter, bound)


cdef Improver* equip_improver(Worker* w) noexcept nogil:
    cdef Improver* p = &w.improver
    p.plant, p.arena, p.meter, p.random, p.detours = (
        w.graph, &w.arena, &w.meter, &w.random, w.detours
    )
    p.techniques = w.techniques & ~(SYMMETRY | STAGE_LOADS | CLOSURE | EDGE_FINDING)
    return p


cdef void shift_left(void* worker) noexcept nogil:
    cdef Worker* w = <Worker*>worker
    if time_exactly(&w.improver, &w.best, w.best.cost):
        replace_best(w.board, &w.improver.search.model.found)


cdef void tidy_best(void* worker) noexcept nogil:
    """Learned bounds can leave the prover's tasks later than their order needs."""
    cdef Worker* w = <Worker*>worker
    cdef Improver* p = equip_improver(w)
    start_meter(&w.meter, w.board)
    w.meter.stopped, w.meter.work = False, -NEVER  # the search is over, so no limit applies
    p.graph = w.graph
    new_incumbent(&w.arena, w.graph, &p.own)
    fetch_best(w.board, &w.best)
    take_turn(w, &p.search.arena, shift_left, w)


cdef double next_share(Worker* w, int64_t pairs, double share, bint gained) noexcept nogil:
    """Of the next turn, for the improver: more while it gains, and while no proof is in sight."""
    cdef double most = 0.5 if pairs < SMALL_PAIRS else 0.9, least = 0.9
    cdef bint wide_gap = w.board.bound < 0.8 * w.board.best.cost
    if pairs < SMALL_PAIRS and work_done(&w.meter) < 15 * LONGEST_TURN:
        least = 0.02
    elif pairs < 10 * SMALL_PAIRS and not wide_gap:
        least = 0.3
    elif pairs < SMALL_PAIRS:
        least = 0.7
    return max(least, most if gained else 0.3 * share)


cdef void work(void* worker) noexcept nogil:
    """Never returns: a proof, like a limit, stops the board, and the next `charge` leaves."""
    cdef Worker* w = <Worker*>worker
    cdef Improver* p = &w.improver
    cdef int64_t pairs = count_pairs(w), turn = FIRST_TURN, before
    cdef bint improving = w.techniques & IMPROVERS, in_need
    cdef bint proving = w.number == 0 and w.techniques & PROVER
    cdef double share = next_share(w, pairs, 1, True)
    new_timetable(&w.arena, w.graph, &w.best)
    w.detours = find_detours(&w.arena, w.graph, &w.meter)
    if w.known != NULL:
        take_turn(w, &w.prover.arena, find_witness, w)
    if not improving or (proving and pairs < TINY_PAIRS and w.techniques & PROVER_FIRST):
        w.until = FIRST_TURN // 3 if improving else NEVER
        take_turn(w, &w.prover.arena, prove, w)
    new_improver(equip_improver(w))
    p.attempts = w.number
    if w.number == 0:
        take_turn(w, &p.search.arena, give_bound, w)
    while True:
        before, p.until = w.board.best.cost, work_done(&w.meter) + <int64_t>(turn * share)
        take_turn(w, &p.search.arena, improve, p)
        share = next_share(w, pairs, share, w.board.best.cost < before)
        in_need = w.board.best.cost == NEVER
        if w.call_helpers != NULL and work_done(&w.meter) > WORK_BEFORE_HELPERS:
            call_in_helpers(w)
        if proving and pairs <= (MAX_PAIRS_IN_NEED if in_need else MAX_PAIRS):
            w.until = work_done(&w.meter) + <int64_t>(turn * (2 if in_need else 1 - share))
            take_turn(w, &w.prover.arena, prove, w)
        turn = min(2 * turn, <int64_t>LONGEST_TURN)


cdef void find_witness(void* worker) noexcept nogil:
    """Extend the known schedule to every variable of the model."""
    cdef Worker* w = <Worker*>worker
    cdef Model* m = &w.prover.model
    cdef int task
    reset_search(&w.prover, w.graph, &w.meter, &w.random, &w.best, w.detours, w.techniques)
    build_model(m, NEVER - 1)
    w.witness.views, w.witness.cost = m.e.lower.size, w.known.cost
    for task in range(0 if m.e.refuted else w.graph.task_count):
        require(m.e, lit(m.takes[w.known.option[task]]))
        require(m.e, at_least(m.start[task], w.known.time[task]))
        require(m.e, at_most(m.start[task], w.known.time[task]))
    while search_until_restart(&w.prover) == PAUSED:
        pass
    w.witness.broken = m.e.refuted
    w.witness.lower = <Time*>take(&w.arena, w.witness.views, sizeof(Time))
    memcpy(w.witness.lower, m.e.lower.data, w.witness.views * sizeof(Time))


cdef void call_in_helpers(Worker* w) noexcept with gil:
    call, w.call_helpers = <object>w.call_helpers, NULL
    try:
        call()
    except BaseException as error:
        (<Run>w.board.run).stop(error)


cdef tuple run_worker(Run run, int techniques, int number, call_helpers, const Timetable* known):
    cdef Worker* w = <Worker*>calloc(1, sizeof(Worker))
    cdef Witness witness
    cdef int why
    if w == NULL:
        raise MemoryError
    w.board, w.graph, w.number, w.techniques = &run.board, &run.board.graph, number, techniques
    w.random, w.known, w.found_cost = run.board.seed + (<uint64_t>number << 40), known, -1
    w.call_helpers = NULL if call_helpers is None else <void*>call_helpers
    with nogil:
        start_meter(&w.meter, w.board)
        why = guard(&w.arena, work, w)
        witness = w.witness
        report(&w.meter)
        if why != OUT_OF_MEMORY and w.found_cost == w.board.best.cost:
            why = guard(&w.arena, tidy_best, w)
        close_search(&w.prover)
        close_search(&w.improver.search)
        release_arena(&w.arena)
        free(w)
    if why == OUT_OF_MEMORY:
        raise MemoryError
    return witness.tested, witness.broken


def search(Run run not None, int techniques, int number, call_helpers):
    run_worker(run, techniques, number, call_helpers, NULL)


def search_with_witness(Run run not None, int techniques, Run known not None):
    """How many learned clauses were tested against `known`'s schedule, and how many cut it off."""
    return run_worker(run, techniques, 0, None, &known.board.best)
