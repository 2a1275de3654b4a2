# The recursive search for a violated wait limit, on the unlimited-wait graph.
#
# A task that is pushed later pushes whatever it has a path to, and a consumer that is pushed beyond
# its limit pulls its producer along. Coming back to a task being pushed refutes the node.

@cython.final
cdef class Recursive(Variant):
    cdef list buffers
    cdef int count
    cdef int* limited  # the links with a limit
    cdef int64_t* reach  # of each of those: the most from its producer's start to its consumer's
    cdef int64_t* pushed  # of each task
    cdef char* pushing

    def __cinit__(self, Run run not None):
        cdef const Graph* graph = &run.board.graph
        cdef int link
        self.buffers = []
        self.limited = <int*>zeroed(self.buffers, graph.link_count + 1, sizeof(int))
        self.reach = <int64_t*>zeroed(self.buffers, graph.link_count, sizeof(int64_t))
        self.pushed = <int64_t*>zeroed(self.buffers, graph.task_count, sizeof(int64_t))
        self.pushing = <char*>zeroed(self.buffers, graph.task_count, 1)
        for link in range(graph.link_count):
            self.limited[self.count] = link
            self.count += graph.links[link].max_wait != NEVER

    cdef int64_t bound(self, Search search, int64_t known) noexcept nogil:
        cdef const Link* link
        cdef int index
        for index in range(self.count):
            link = &search.graph.links[self.limited[index]]
            self.reach[index] = time_left(search, link.source, True) + link.max_wait
            self.pushed[link.source], self.pushing[link.source] = head(search, link.source), False
        for index in range(self.count):
            if not self.push(search, search.graph.links[self.limited[index]].source):
                return known if search.meter.stopped else NEVER
        return known

    cdef bint push(self, Search search, int task) noexcept nogil:
        cdef const Link* link
        cdef int64_t length
        cdef int index
        search.meter.work += self.count
        if interrupted(search):
            return False
        self.pushing[task] = True
        for index in range(self.count):
            link = &search.graph.links[self.limited[index]]
            length = longest(&search.dbm.matrix, task, link.target)
            if (
                length != NO_PATH
                and self.pushed[task] + length - self.reach[index] > self.pushed[link.source]
            ):
                if self.pushing[link.source]:
                    return False
                self.pushed[link.source] = self.pushed[task] + length - self.reach[index]
                if not self.push(search, link.source):
                    return False
        self.pushing[task] = False
        return True
