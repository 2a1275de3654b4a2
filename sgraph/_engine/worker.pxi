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
    int64_t until  # the work at which the prover's turn ends
    Improver improver
    Witness witness

cdef enum:
    MAX_PAIRS = 60_000  # beyond this the prover only runs while there is no schedule
    MAX_PAIRS_IN_NEED = 1_200_000


cdef void take_turn(Worker* w, Arena* arena, void (*turn)(void*) noexcept nogil, void* argument) noexcept nogil:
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
    while not e.refuted:
        if w.board.best.cost < w.best.cost:
            fetch_best(w.board, &w.best)
            follow_guide(&s.model)
        if not limit_cost(e, w.best.cost - 1):
            break
        if w.graph.objective == MAKESPAN and w.techniques & PROBING and not w.probed and e.conflicts > P[53]:
            probe_bound(s)
            w.probed = True
            continue
        prove_bound(&w.meter, least_cost(e))
        if work_done(&w.meter) >= w.until:
            return
        if search_until_restart(s) == FOUND:
            offer(&w.meter, &s.model.found)
    prove_bound(&w.meter, NEVER)


cdef void give_bound(void* worker) noexcept nogil:
    cdef Worker* w = <Worker*>worker
    cdef Search* s = &w.improver.search
    reset_search(s, w.graph, &w.meter, &w.random, &w.best, w.detours, MERGING)
    prove_bound(&w.meter, load_bound(s, &w.improver.index))


cdef void start_improver(Worker* w) noexcept nogil:
    cdef Improver* p = &w.improver
    p.plant, p.arena, p.meter, p.random, p.detours = w.graph, &w.arena, &w.meter, &w.random, w.detours
    p.techniques = w.techniques & ~(SYMMETRY | STAGE_LOADS | <int>P[39])
    new_improver(p)
    p.attempts = w.number


cdef void work(void* worker) noexcept nogil:
    cdef Worker* w = <Worker*>worker
    cdef Improver* p = &w.improver
    cdef int64_t pairs = count_pairs(w), turn = <int64_t>P[54], before
    cdef double share = P[55] if pairs < P[56] else P[57]
    cdef bint improving = w.techniques & IMPROVERS
    new_timetable(&w.arena, w.graph, &w.best)
    w.detours = find_detours(&w.arena, w.graph, &w.meter)
    cdef bint proving = w.number == 0 and w.techniques & PROVER
    if proving and (pairs < P[58] and w.techniques & PROVER_FIRST or not improving):
        w.until = <int64_t>P[59] if improving else NEVER
        take_turn(w, &w.prover.arena, prove, w)
    start_improver(w)
    if w.number == 0:
        take_turn(w, &p.search.arena, give_bound, w)
    while True:
        p.until = work_done(&w.meter) + <int64_t>(turn * share)
        take_turn(w, &p.search.arena, improve, p)
        if w.call_helpers != NULL and work_done(&w.meter) > 200_000:
            call_in_helpers(w)
        if proving and pairs <= (MAX_PAIRS if w.board.best.cost != NEVER else MAX_PAIRS_IN_NEED):
            w.until = work_done(&w.meter) + <int64_t>(turn * (1 - share if w.board.best.cost != NEVER else 4))
            take_turn(w, &w.prover.arena, prove, w)
        turn = min(2 * turn, 20_000_000)


cdef void call_in_helpers(Worker* w) noexcept with gil:
    call, w.call_helpers = <object>w.call_helpers, NULL
    try:
        call()
    except BaseException as error:
        (<Run>w.board.run).stop(error)


def search(Run run not None, int techniques, int number, call_helpers, params):
    cdef Worker* w = <Worker*>calloc(1, sizeof(Worker))
    cdef int why
    if w == NULL:
        raise MemoryError
    for why, value in enumerate(params):
        P[why] = value
    w.board, w.graph, w.number, w.techniques = &run.board, &run.board.graph, number, techniques
    w.random = run.board.seed + (<uint64_t>number << 40)
    w.call_helpers = NULL if call_helpers is None else <void*>call_helpers
    with nogil:
        start_meter(&w.meter, w.board)
        why = guard(&w.arena, work, w)
        report(&w.meter)
    if P[63]:
        print(w.improver.steps, w.improver.accepted, w.improver.tabu.clock, w.improver.tabu.runs, w.improver.reordering.best, [(round(w.improver.kinds[k].size), round(1e6 * w.improver.kinds[k].gain / w.improver.kinds[k].work, 2)) for k in range(4)])
    with nogil:
        close_search(&w.prover)
        close_search(&w.improver.search)
        release_arena(&w.arena)
        free(w)
    if why == OUT_OF_MEMORY:
        raise MemoryError
