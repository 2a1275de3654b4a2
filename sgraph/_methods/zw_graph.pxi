# The external graph: a vertex for each ZW-connected set, standing for the set's leader.
#
# Every arc of the S-graph is repeated there, shifted by its ends' distances from their leaders. A
# positive cycle refutes the node, and the longest path from the origin to the end bounds it.

@cython.final
cdef class ZeroWaitGraph(ZeroWait):
    cdef DBM external
    cdef int* vertex  # of each leader

    def __cinit__(self, Run run not None, form):
        cdef int node, sets = 0
        self.vertex = <int*>zeroed(self.buffers, self.size, sizeof(int))
        for node in range(self.size):
            self.vertex[node] = sets
            sets += self.leader[node] == node
        self.external = DBM(sets, heaviest_arc(&run.board.graph) + self.extra_weight)
        self.extra_weight = 0

    cdef void enter(self, Search search) noexcept nogil:
        ZeroWait.enter(self, search)
        self.marks[2 * search.depth + 1] = self.external.mark()

    cdef void leave(self, Search search) noexcept nogil:
        ZeroWait.leave(self, search)
        self.external.undo(self.marks[2 * search.depth + 1])

    cdef bint arc_added(self, Search search, int source, int target, int64_t weight) noexcept nogil:
        cdef int first = self.leader[source], second = self.leader[target]
        if first == second:
            return weight + self.rigid.path(target, source) <= 0
        weight += self.rigid.path(first, source) + self.rigid.path(target, second)
        return add_to(search, self.external, self.vertex[first], self.vertex[second], weight, False)

    cdef int64_t bound(self, Search search, int64_t known) noexcept nogil:
        return max(known, self.external.path(self.vertex[search.origin], self.vertex[search.end]))
