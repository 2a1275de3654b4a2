# The load of a stage: a set of parallel units, and the tasks that can run nowhere else.
#
# Each unit that is used begins with a different task and ends with a different task. So k units
# offer at most the k latest finishes less the k earliest starts, and the tasks' shortest remaining
# times must fit in that. Invariant: every option of every listed task is a unit of the stage.

cdef struct Stage:
    const Model* model
    int unit_count, task_count
    int* tasks
    Time* least  # of each task: the shortest time that it has left
    Time* heads  # the unit_count earliest starts, and the latest finishes negated, both rising
    Time* tails

cdef struct StageFinder:
    int* marks  # of each unit
    int* covered  # of each task: its set of units has been a stage
    int task, found, unit_count


cdef bint runs_within(const Graph* graph, int task, const int* marks, int mark) noexcept nogil:
    cdef int first = graph.tasks[task].first_option, option
    for option in range(first, first + graph.tasks[task].option_count):
        if graph.options[option].unit == NO_UNIT or marks[graph.options[option].unit] != mark:
            return False
    return True


cdef StageFinder new_stage_finder(Engine* e, const Graph* graph) noexcept nogil:
    return StageFinder(
        filled(e.arena, graph.unit_count, -1), filled(e.arena, graph.task_count, False), 0, 0, 0
    )


cdef bint next_stage(Engine* e, const Graph* graph, StageFinder* finder) noexcept nogil:
    """Each set of units that some task chooses from, and last all units. Tasks go to `scratch`."""
    cdef int task = finder.task, option, other
    while task < graph.task_count and (
        graph.tasks[task].option_count < 2 or finder.covered[task]
        or finder.found > 2 * graph.unit_count
    ):
        task += 1
    if task > graph.task_count or (task == graph.task_count and finder.found < 2):
        return False
    finder.task, finder.found = task + 1, finder.found + 1
    finder.unit_count = (
        graph.unit_count if task == graph.task_count else graph.tasks[task].option_count
    )
    for option in range(finder.unit_count):
        finder.marks[
            option if task == graph.task_count
            else graph.options[graph.tasks[task].first_option + option].unit
        ] = task
    e.scratch.size = 0
    for other in range(graph.task_count):
        if runs_within(graph, other, finder.marks, task):
            finder.covered[other] |= graph.tasks[other].option_count == finder.unit_count
            push(e.arena, &e.scratch, other)
    spend(e, graph.task_count)
    return True


cdef void add_stage_loads(Model* m) noexcept nogil:
    cdef StageFinder finder = new_stage_finder(m.e, m.graph)
    while next_stage(m.e, m.graph, &finder):
        if m.e.scratch.size >= 2 * finder.unit_count:
            add_stage(m, finder.unit_count)


cdef void add_stage(Model* m, int unit_count) noexcept nogil:
    cdef Engine* e = m.e
    cdef Stage* stage = <Stage*>take(e.arena, 1, sizeof(Stage))
    cdef int index, task, option, propagator = add_propagator(e, check_stage, stage, True)
    stage.model, stage.unit_count, stage.task_count = m, unit_count, e.scratch.size
    stage.tasks = <int*>take(e.arena, stage.task_count, sizeof(int))
    stage.least = <Time*>take(e.arena, stage.task_count + 2 * unit_count, sizeof(Time))
    stage.heads = stage.least + stage.task_count
    stage.tails = stage.heads + unit_count
    for index in range(stage.task_count):
        stage.tasks[index] = task = e.scratch.data[index]
        listen(e, propagator, m.start[task].view)
        listen(e, propagator, m.finish[task].view ^ 1)
        option = m.graph.tasks[task].first_option
        for option in range(option, option + m.graph.tasks[task].option_count):
            listen(e, propagator, m.takes[option] ^ 1)


cdef inline void keep_lowest(Time* lowest, int size, int seen, Time value) noexcept nogil:
    cdef int position = min(seen, size - 1)
    if seen < size or value < lowest[position]:
        while position and lowest[position - 1] > value:
            lowest[position] = lowest[position - 1]
            position -= 1
        lowest[position] = value


cdef bint check_stage(Engine* e, void* data) noexcept nogil:
    cdef Stage* stage = <Stage*>data
    cdef const Model* m = stage.model
    cdef const Graph* graph = m.graph
    cdef int64_t slack = 0, spread = 0
    cdef int index, task, option, facts = -1, end_of_facts = 0
    cdef Time least, most
    for index in range(stage.task_count):
        task, least, most = stage.tasks[index], graph.tasks[stage.tasks[index]].longest, 0
        option = graph.tasks[task].first_option
        for option in range(option, option + graph.tasks[task].option_count):
            if not is_off(e, m.takes[option]):
                least = min(least, <Time>graph.options[option].time)
                most = max(most, <Time>graph.options[option].time)
        stage.least[index], spread = least, max(spread, most - least)
        slack -= least
        keep_lowest(stage.heads, stage.unit_count, index, earliest(e, m.start[task]))
        keep_lowest(stage.tails, stage.unit_count, index, -latest(e, m.finish[task]))
    e.meter.work += 3 * stage.task_count
    for index in range(stage.unit_count):
        slack += max(0, -stage.tails[index] - stage.heads[index])
    if slack < 0:
        facts = e.stored.size
        explain_stage(e, stage, -slack - 1)
        return conclude(e, facts, lit(NO))
    for index in range(stage.task_count if spread > slack else 0):
        task = stage.tasks[index]
        option = graph.tasks[task].first_option
        for option in range(option, option + graph.tasks[task].option_count):
            if (
                graph.options[option].time - stage.least[index] > slack
                and is_open(e, m.takes[option])
            ):
                if facts < 0:
                    facts = e.stored.size
                    explain_stage(e, stage, 0)
                    end_of_facts = e.stored.size
                imply(e, lit(m.takes[option] ^ 1), BY_FACTS + e.running, facts, end_of_facts)
    return True


cdef void explain_stage(Engine* e, const Stage* stage, int64_t excess) noexcept nogil:
    cdef const Model* m = stage.model
    cdef const Task* entry
    cdef Time head = stage.heads[stage.unit_count - 1], due = -stage.tails[stage.unit_count - 1]
    cdef int index, task, option
    for index in range(stage.task_count):
        task = stage.tasks[index]
        entry = &m.graph.tasks[task]
        because(e, at_least(m.start[task], min(head, earliest(e, m.start[task]))))
        because(e, at_most(m.finish[task], max(due, latest(e, m.finish[task]))))
        if stage.least[index] - entry.shortest <= excess:
            excess -= stage.least[index] - entry.shortest
            continue
        for option in range(entry.first_option, entry.first_option + entry.option_count):
            if m.graph.options[option].time < stage.least[index]:
                because(e, lit(m.takes[option] ^ 1))
