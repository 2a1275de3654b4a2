# The difference bound matrix, for other Cython modules. Its cdef methods need no GIL.

from libc.stdint cimport int64_t

cdef extern from *:
    # What `path` returns where there is none: below every real length.
    const int64_t NO_PATH "(-((int64_t)1 << 61))"

# What adding an arc did. From CROSS_TRANSFER on, the arc is refused and nothing has changed.
cdef enum Outcome:
    NO_CYCLE
    NEGATIVE_CYCLE
    ZERO_WAIT  # a zero cycle through a limit: it only fixes some time differences
    CROSS_TRANSFER  # a zero cycle of firm arcs alone
    POSITIVE_CYCLE
    BAD_WEIGHT  # beyond max_weight, or a firm arc below zero
    NO_MEMORY

cdef struct FirmArc:
    int source, target
    int previous  # the source's arc before this one, or -1

# A state to return to. It stays valid until an earlier one is returned to.
cdef struct Mark:
    size_t blocks
    int firm_arcs

cdef struct Matrix:
    int size
    int stride  # cells in a row: whole blocks
    bint wide  # 64-bit cells
    bint avx2
    int64_t max_weight
    void* memory
    void* cells  # cells[u * stride + v] is the longest path from u to v
    void* via  # during an update: the new arc and then the path to each column
    int* rows  # during an update: the rows and the column blocks that can change
    int* blocks
    int row_count, block_count
    # The trail: where each overwritten block was, and what it held.
    size_t trail_size, trail_capacity
    size_t* trail_offsets
    void* trail_cells
    # Firm arcs of weight zero, the only ones that a cross-transfer can consist of.
    FirmArc* firm_arcs
    int firm_count, firm_capacity
    int* last_firm  # for each node
    char* seen
    int64_t work  # cells scanned and blocks written so far


cdef class DBM:
    cdef Matrix matrix
    cdef list checkpoints

    # Nodes are not checked here: they must lie in range(size).
    cdef Outcome add(self, int source, int target, int64_t weight, bint firm) noexcept nogil
    cdef Outcome classify(self, int source, int target, int64_t weight, bint firm) noexcept nogil
    cdef int64_t path(self, int source, int target) noexcept nogil
    cdef Mark mark(self) noexcept nogil
    cdef void undo(self, Mark mark) noexcept nogil
