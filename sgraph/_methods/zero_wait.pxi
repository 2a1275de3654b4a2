# What the two zero-wait methods share: the ZW-connected sets, and the distances within them.
#
# `conversion.py` has turned every wait limit into zero waits. Invariant: rigid[u][v] is the least
# that v can start after u, over the units that are left; it is exact once those are chosen.

cdef struct RigidArc:  # `target` starts `extra` after `source`, plus the time of `task` if not -1
    int64_t source, target, task, extra


cdef class ZeroWait(Variant):
    cdef list buffers
    cdef DBM rigid
    cdef RigidArc* rigid_arcs
    cdef int64_t* loose_arcs  # pairs of nodes: the second starts no earlier than the first
    cdef int rigid_count, loose_count, size
    cdef int64_t* leader  # of each node's set
    cdef int64_t* next_member  # round each set
    cdef Mark* marks

    def __cinit__(self, Run run not None, form):
        self.buffers = [
            array("q", [*numbers, 0]) for numbers in (
                [number for arc in form.rigid for number in arc],
                [node for arc in form.loose for node in arc],
                form.leader,
                form.next_member,
            )
        ]
        self.rigid_arcs, self.loose_arcs = (
            <RigidArc*>first_of(self.buffers[0]), first_of(self.buffers[1])
        )
        self.leader, self.next_member = first_of(self.buffers[2]), first_of(self.buffers[3])
        self.rigid_count, self.loose_count, self.size = (
            len(form.rigid), len(form.loose), len(form.leader)
        )
        self.extra_weight = 2 * form.span
        self.rigid = DBM(self.size, form.span)
        self.marks = <Mark*>zeroed(self.buffers, 2 * levels_of(&run.board.graph), sizeof(Mark))

    cdef void enter(self, Search search) noexcept nogil:
        self.marks[2 * search.depth] = self.rigid.mark()

    cdef void leave(self, Search search) noexcept nogil:
        self.rigid.undo(self.marks[2 * search.depth])

    cdef bint narrowed(self, Search search, int task) noexcept nogil:
        """A task of -1 stands for all."""
        cdef const RigidArc* arc
        cdef int64_t least, most
        cdef int index
        for index in range(self.rigid_count):
            arc = &self.rigid_arcs[index]
            if task < 0 or arc.task == task:
                least = arc.extra + (time_left(search, arc.task, False) if arc.task >= 0 else 0)
                most = arc.extra + (time_left(search, arc.task, True) if arc.task >= 0 else 0)
                if not (
                    add_to(search, self.rigid, arc.source, arc.target, least, False)
                    and add_to(search, self.rigid, arc.target, arc.source, -most, False)
                    and self.rigid_arc_added(search, arc.source, arc.target, least)
                ):
                    return False
        return True

    cdef bint rigid_arc_added(
        self, Search search, int source, int target, int64_t weight
    ) noexcept nogil:
        return True

    cdef bint start(self, Search search) noexcept nogil:
        cdef int index
        if not self.narrowed(search, -1):
            return False
        for index in range(self.loose_count):
            if not self.arc_added(
                search, self.loose_arcs[2 * index], self.loose_arcs[2 * index + 1], 0
            ):
                return False
        return True


cdef int64_t* first_of(int64_t[::1] numbers) noexcept:
    return &numbers[0]
