# Large-neighbourhood search: the exact engine on a small model of part of the incumbent.
#
# A step either looks for a better schedule, or forces one change and takes the best schedule with
# it if that is not much worse, as in simulated annealing. Each kind of neighbourhood grows while
# its models are solved within their budget. Invariant: a step proves nothing about the plant.

cdef struct Kind:
    double size
    double gain, work  # both fading


cdef int choose_kind(Improver* p) noexcept nogil:
    """In proportion to what each has lately gained for its work, but never starving one."""
    cdef double[NEIGHBOURHOOD_KINDS] shares
    cdef double total = 0, best = 1e-30
    cdef int kind
    if P[25] >= 0:
        return <int>P[25]
    for kind in range(NEIGHBOURHOOD_KINDS):
        shares[kind] = p.kinds[kind].gain / p.kinds[kind].work
        best = max(best, shares[kind])
    for kind in range(NEIGHBOURHOOD_KINDS):
        total += shares[kind] + P[26] * best
        shares[kind] = total
    total *= random_fraction(p.random)
    for kind in range(NEIGHBOURHOOD_KINDS - 1):
        if total < shares[kind]:
            return kind
    return NEIGHBOURHOOD_KINDS - 1


cdef void force_change(Improver* p) noexcept nogil:
    """Forbid one order between a free task and its neighbour, as critical a one as is found."""
    cdef Model* m = &p.search.model
    cdef const Scope* scope = &p.own.scope
    cdef const Lane* lane
    cdef int task, option, a, b, _
    cdef int64_t slack, least = NEVER
    cdef Flag chosen = NO
    for _ in range(4 * (scope.end - scope.first)):
        task = scope.order[scope.first + random_below(p.random, scope.end - scope.first)]
        option = scope.guide.option[task]
        a = m.member_of[option]
        if a < 0:
            continue
        lane, b = &m.lanes[p.graph.options[option].unit], a + 1
        while b < lane.size and option_on(p.graph, lane.data[b].task, p.graph.options[option].unit) != scope.guide.option[lane.data[b].task]:
            b += 1
        if b == lane.size or not is_open(m.e, lane.ahead[a * lane.size + b]):
            continue
        slack = scope.latest[lane.data[b].task] - scope.guide.time[task] - lane.data[a].time
        if P[27] == 0:
            slack = 0
        elif P[27] == 2:
            slack = scope.latest[task] - scope.guide.time[task] + scope.latest[lane.data[b].task] - scope.guide.time[lane.data[b].task]
        if slack < least:
            least, chosen = slack, lane.ahead[a * lane.size + b]
        if least <= 0:
            break
    require(m.e, lit(chosen ^ 1))


cdef void keep_trial(Improver* p) noexcept nogil:
    """Pinned tasks are not in the model's turns, so give them back their own."""
    cdef const Scope* scope = &p.own.scope
    cdef int position, moves = move_count(p.graph)
    copy_timetable(p.graph, &p.trial, &p.search.model.found)
    for position in range(scope.first):
        p.trial.turn[scope.order[position]] = position - moves
    for position in range(scope.end, p.graph.task_count):
        p.trial.turn[scope.order[position]] = position + moves


cdef double next_heat(Improver* p) noexcept nogil:
    """Plain descent until that stalls; then ever longer rounds that cool from the best schedule."""
    if p.round_length == 0 and p.idle_steps < P[28] + p.graph.task_count // 8:
        return 0
    if p.round_step >= p.round_length:
        p.round_step, p.round_length = 0, min(1 << 20, max(<int>P[60], <int>(p.round_length * P[61])))
        p.heat = P[30] * (0.3 if p.stages.count or p.graph.task_count > MAX_SCOPE else 1) * (0.4 + 1.2 * random_fraction(p.random))
        p.seen = NEVER
        catch_up(p)
    p.round_step += 1
    cdef double left = 1 - p.round_step / (p.round_length + 1.0)
    return p.heat * left * left


cdef void lns_step(Improver* p) noexcept nogil:
    cdef Search* s = &p.search
    cdef Engine* e = &s.engine
    cdef int number = choose_kind(p)
    cdef double heat = next_heat(p)
    cdef Kind* kind = &p.kinds[number]
    cdef int64_t began = work_done(p.meter), cost = p.own.table.cost, limit = cost - 1
    cdef bint kicked = heat > 0 and random_fraction(p.random) < P[29]
    cdef Verdict verdict = PAUSED
    cdef double dice = random_fraction(p.random)
    if kicked:
        limit = cost + <int64_t>(heat * p.cost_of_a_task * 4 * dice * dice * dice)
    choose_neighbourhood(p, number, <int>kind.size)
    reset_search(s, p.graph, p.meter, p.random, &p.own.table, p.detours, p.techniques)
    s.model.scope, s.restart_after, p.trial.cost = &p.own.scope, P[31], NEVER
    build_model(&s.model, limit)
    if not e.refuted:
        follow_guide(&s.model)
        if kicked:
            force_change(p)
    while e.conflicts < P[32] and work_done(p.meter) - began < P[33] + 200 * p.graph.task_count and limit_cost(e, limit):
        verdict = search_until_restart(s)
        if verdict == FOUND:
            keep_trial(p)
            e.guide, limit = &p.trial, p.trial.cost - 1
            follow_guide(&s.model)
    kind.size = max(4, min(kind.size * (1 + P[34] if e.refuted else 1 - P[35]), min(p.graph.task_count, MAX_SCOPE // 2)))
    if p.trial.cost != NEVER:
        adopt(p, &p.trial, p.trial.cost)
    p.idle_steps = p.idle_steps + 1 if p.own.table.cost >= cost else 0
    kind.gain = 0.98 * kind.gain + (p.own.table.cost < cost) + P[36] * (p.trial.cost != NEVER)
    kind.work = 0.98 * kind.work + work_done(p.meter) - began
    p.steps += 1
    p.accepted += p.trial.cost != NEVER
