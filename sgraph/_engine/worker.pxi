# One thread's share of a solve.

cdef struct Worker:
    Board* board
    const Graph* graph
    Meter meter
    uint64_t random
    int techniques
    Arena arena
    Timetable best  # a copy of the board's
    Detours* detours
    Search prover
    Witness witness


cdef void work(void* argument) noexcept nogil:
    cdef Worker* w = <Worker*>argument
    new_timetable(&w.arena, w.graph, &w.best)
    w.detours = find_detours(&w.arena, w.graph, &w.meter)
    cdef int why = guard(&w.prover.arena, prove, w)
    if why != FINISHED:
        abandon(&w.arena, why)


cdef void prove(void* argument) noexcept nogil:
    cdef Worker* w = <Worker*>argument
    cdef Search* s = &w.prover
    cdef Engine* e = &s.engine
    reset_search(s, w.graph, &w.meter, &w.random, &w.best, w.detours, w.techniques)
    build_model(&s.model, <int64_t>P[15] if P[15] else NEVER - 1)
    if w.graph.objective == MAKESPAN and w.techniques & PROBING and not e.refuted:
        probe_bound(s)
    while limit_cost(e, w.best.cost - 1):
        prove_bound(&w.meter, least_cost(e))
        if search_until_restart(s) == FOUND:
            offer(&w.meter, &s.model.found)
            fetch_best(w.board, &w.best)
            follow_guide(&s.model)
    prove_bound(&w.meter, NEVER)


def search(Run run not None, int techniques, params):
    cdef Worker* w = <Worker*>calloc(1, sizeof(Worker))
    cdef int why
    if w == NULL:
        raise MemoryError
    for why, value in enumerate(params):
        P[why] = value
    w.board, w.graph, w.random, w.techniques = &run.board, &run.board.graph, run.board.seed, techniques
    with nogil:
        start_meter(&w.meter, w.board)
        why = guard(&w.arena, work, w)
        report(&w.meter)
        close_search(&w.prover)
        release_arena(&w.arena)
        free(w)
    if why == OUT_OF_MEMORY:
        raise MemoryError
