# Gives every start, finish and tank entry a point.
#
# Times at a fixed distance share a node: a task's start and finish if its time does not depend on
# its unit, and the two ends of a zero wait. This is the papers' external graph.
# Invariant: merging only saves nodes. Every rule is still posted between the points.

cdef struct Tie:  # an element lies `offset` after its parent
    int parent
    Time offset


cdef int root_of(Tie* ties, int element) noexcept nogil:
    """Afterwards the element's parent is its root."""
    cdef int root = element, parent
    cdef Time offset = 0, own
    while ties[root].parent != root:
        offset += ties[root].offset
        root = ties[root].parent
    while element != root:
        parent, own = ties[element].parent, ties[element].offset
        ties[element] = Tie(root, offset)
        element, offset = parent, offset - own
    return root


cdef void tie(Tie* ties, int first, int second, Time distance) noexcept nogil:
    cdef int a = root_of(ties, first), b = root_of(ties, second)
    distance += ties[first].offset - ties[second].offset
    if a < b:
        ties[b] = Tie(a, distance)
    elif b < a:
        ties[a] = Tie(b, -distance)


cdef void add_nodes(Model* m) noexcept nogil:
    """Element 2t is task t's start and 2t + 1 its finish; the stays and the ends follow."""
    cdef Engine* e = m.e
    cdef const Graph* graph = m.graph
    cdef const Link* link
    cdef int tasks = graph.task_count, count = 2 * tasks + graph.stay_count, index, nodes = 1
    cdef Tie* ties = <Tie*>take(e.arena, count, sizeof(Tie))
    cdef Point* points = <Point*>take(e.arena, count, sizeof(Point))
    for index in range(count):
        ties[index] = Tie(index, 0)
    for index in range(tasks):
        if graph.tasks[index].shortest == graph.tasks[index].longest:
            tie(ties, 2 * index, 2 * index + 1, graph.tasks[index].shortest)
    for index in range(graph.link_count if e.techniques & MERGING else 0):
        link = &graph.links[index]
        if link.min_wait == link.max_wait:
            tie(ties, 2 * link.source + 1, 2 * link.target, link.min_wait)
            m.merged = True
    for index in range(count):
        if root_of(ties, index) == index:
            points[index] = Point(2 * nodes, 0)
            nodes += 1
        else:
            points[index] = later(points[ties[index].parent], ties[index].offset)
    make_moves(e, move_count(graph))
    m.start, m.finish = e.moves, <Point*>take(e.arena, tasks, sizeof(Point))
    for index in range(tasks):
        m.start[index], m.finish[index] = points[2 * index], points[2 * index + 1]
    for index in range(graph.stay_count):
        m.start[tasks + index] = points[2 * tasks + index]
    m.end = Point(2 * nodes, 0)
    make_nodes(e, nodes + (1 if graph.objective == MAKESPAN else graph.batch_count), graph.horizon)
