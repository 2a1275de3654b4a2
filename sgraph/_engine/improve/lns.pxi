# Large-neighbourhood search: the exact engine on a small model of part of the incumbent.
#
# A step either looks for a better schedule, or forces one change and takes the best schedule with
# it if that is not much worse, as in simulated annealing. Each kind of neighbourhood grows while
# its models are solved within their budget. Invariant: a step proves nothing about the plant.

cdef enum:
    STEP_CONFLICTS = 45
    FIRST_ROUND = 300  # steps

cdef struct Kind:
    double size
    double gain, work  # both fading


cdef int choose_kind(Improver* p) noexcept nogil:
    """In proportion to what each has lately gained for its work, but never starving one."""
    cdef double[NEIGHBOURHOOD_KINDS] shares
    cdef double total = 0, best = 1e-30
    cdef int kind
    for kind in range(NEIGHBOURHOOD_KINDS):
        shares[kind] = p.kinds[kind].gain / p.kinds[kind].work
        best = max(best, shares[kind])
    for kind in range(NEIGHBOURHOOD_KINDS):
        total += shares[kind] + 0.2 * best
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
        while b < lane.size and unit_in_guide(m, lane.data[b].task) != unit_in_guide(m, task):
            b += 1
        if b == lane.size or not is_open(m.e, lane.ahead[a * lane.size + b]):
            continue
        slack = scope.latest[lane.data[b].task] - scope.guide.time[task] - lane.data[a].time
        if slack < least:
            least, chosen = slack, lane.ahead[a * lane.size + b]
        if least <= 0:
            break
    require(m.e, lit(chosen ^ 1))


cdef void keep_trial(Improver* p) noexcept nogil:
    """The model does not order pinned moves, so give them back their own turns."""
    cdef const Model* m = &p.search.model
    cdef const Link* link
    cdef int index
    copy_timetable(p.graph, &p.trial, &m.found)
    for index in range(p.graph.task_count):
        restore_turn(p, index, role_of(m, index))
    for index in range(p.graph.link_count if p.graph.stay_count else 0):
        link = &p.graph.links[index]
        if link.stay >= 0 and pinned_together(m, link.source, link.target):
            restore_turn(p, p.graph.task_count + link.stay, role_of(m, link.source))


cdef inline void restore_turn(Improver* p, int move, int role) noexcept nogil:
    if role >= BEFORE:
        p.trial.turn[move] = (
            p.own.table.turn[move] + move_count(p.graph) * (1 if role == AFTER else -1)
        )


cdef double next_heat(Improver* p) noexcept nogil:
    """Plain descent until that stalls; then ever longer rounds that cool from the best schedule."""
    if p.round_length == 0 and p.idle_steps < 20 + p.graph.task_count // 8:
        return 0
    if p.round_step >= p.round_length:
        p.round_step, p.round_length = 0, min(1 << 20, max(FIRST_ROUND, 3 * p.round_length // 2))
        p.heat = 0.4 + 1.2 * random_fraction(p.random)
        if p.stages.count or p.graph.task_count > MAX_SCOPE:
            p.heat *= 0.3  # many small losses add up along a long critical path
        p.seen = p.own.table.cost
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
    cdef bint kicked = heat > 0 and random_fraction(p.random) < 0.7
    cdef int64_t last_work = began + 1_000_000 + 200 * p.graph.task_count
    cdef double dice = random_fraction(p.random)
    if kicked:
        limit = cost + <int64_t>(heat * p.cost_of_a_task * 4 * dice * dice * dice)
    choose_neighbourhood(p, number, <int>kind.size)
    reset_search(s, p.graph, p.meter, p.random, &p.own.table, p.detours, p.techniques)
    s.model.scope, s.restart_after, p.trial.cost = &p.own.scope, 30, NEVER
    s.until = last_work
    build_model(&s.model, limit)
    if not e.refuted:
        follow_guide(&s.model)
        if kicked:
            force_change(p)
    while e.conflicts < STEP_CONFLICTS and work_done(p.meter) < last_work and limit_cost(e, limit):
        if search_until_restart(s) == FOUND:
            keep_trial(p)
            e.guide, limit = &p.trial, p.trial.cost - 1
            follow_guide(&s.model)
    kind.size *= 1.03 if e.refuted else 0.8
    kind.size = max(4, min(kind.size, <double>min(p.graph.task_count, MAX_SCOPE // 2)))
    if p.trial.cost != NEVER:
        adopt(p, &p.trial, max(cost, p.trial.cost))
    cdef bint compacted = p.own.table.cost == cost and p.own.start_sum < p.least_start_sum
    if compacted or p.own.table.cost < cost:
        p.idle_steps, p.least_start_sum = 0, p.own.start_sum
    else:
        p.idle_steps += 1
    kind.gain = 0.98 * kind.gain + (p.own.table.cost < cost) + 0.2 * compacted
    kind.work = 0.98 * kind.work + work_done(p.meter) - began
