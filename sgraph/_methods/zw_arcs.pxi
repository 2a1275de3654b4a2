# The method of Hegyháti and others (2011), on the unlimited-wait graph.
#
# A node is refuted if the longest path between two ZW-connected vertices exceeds their distance. An
# arc between two sets is repeated between all their members, which tightens the bound.

@cython.final
cdef class ZeroWaitArcs(ZeroWait):
    def __cinit__(self, Run run not None, form):
        self.extra_nodes = self.size - run.board.graph.task_count - 2

    cdef bint rigid_arc_added(
        self, Search search, int source, int target, int64_t weight
    ) noexcept nogil:
        return add_limit(search, source, target, weight)

    cdef bint arc_added(self, Search search, int source, int target, int64_t weight) noexcept nogil:
        cdef int first = source, second = target
        if self.leader[source] == self.leader[target]:
            return add_limit(search, source, target, weight)
        while True:
            if not add_limit(
                search, first, second,
                self.rigid.path(first, source) + weight + self.rigid.path(target, second)
            ):
                return False
            second = self.next_member[second]
            if second == target:
                first = self.next_member[first]
                if first == source:
                    return True

    cdef int64_t bound(self, Search search, int64_t known) noexcept nogil:
        cdef int first, second
        for first in range(self.size):
            second = self.next_member[first]
            while second != first:
                if longest(&search.dbm.matrix, first, second) + self.rigid.path(second, first) > 0:
                    return NEVER
                second = self.next_member[second]
        search.meter.work += self.size
        return known
