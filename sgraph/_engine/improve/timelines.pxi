# What is booked on units, and the levels of pools and stocks, as a schedule is built up.
#
# Invariant: slots are in order and do not overlap; a level holds from its time to the next one's.
# Bookings cluster at the end, so the shifting on an insertion stays short.

cdef struct Slot:
    int64_t begin, end
    int task

cdef struct Slots:
    Slot* data
    int size, capacity

cdef struct Reading:
    int64_t time, level

cdef struct Gauge:  # what is left of a resource, a tank or a stock; it must not fall below 0
    Reading* data
    int size, capacity


cdef inline int first_slot_after(const Slots* slots, int64_t time) noexcept nogil:
    """The first slot that ends after `time`."""
    cdef int low = 0, high = slots.size, middle
    if high == 0 or slots.data[high - 1].end <= time:
        return high
    while low < high:
        middle = (low + high) >> 1
        if slots.data[middle].end > time:
            high = middle
        else:
            low = middle + 1
    return low


cdef inline int slot_of(const Slots* slots, int task, int64_t begin) noexcept nogil:
    cdef int position = first_slot_after(slots, begin - 1)
    while slots.data[position].task != task:
        position += 1
    return position


cdef inline void insert_slot(Arena* arena, Slots* slots, int position, Slot slot) noexcept nogil:
    reserve(arena, slots, 1)
    memmove(
        slots.data + position + 1, slots.data + position, (slots.size - position) * sizeof(Slot)
    )
    slots.data[position] = slot
    slots.size += 1


cdef inline void remove_slot(Slots* slots, int position) noexcept nogil:
    slots.size -= 1
    memmove(
        slots.data + position, slots.data + position + 1, (slots.size - position) * sizeof(Slot)
    )


cdef inline int reading_at(const Gauge* gauge, int64_t time) noexcept nogil:
    cdef int low = 0, high = gauge.size, middle
    while high - low > 1:
        middle = (low + high) >> 1
        if gauge.data[middle].time <= time:
            low = middle
        else:
            high = middle
    return low


cdef int split_at(Arena* arena, Gauge* gauge, int64_t time) noexcept nogil:
    cdef int position = reading_at(gauge, time)
    if gauge.data[position].time == time:
        return position
    reserve(arena, gauge, 1)
    memmove(
        gauge.data + position + 1, gauge.data + position, (gauge.size - position) * sizeof(Reading)
    )
    gauge.size += 1
    gauge.data[position + 1].time = time
    return position + 1


cdef void join_at(Gauge* gauge, int position) noexcept nogil:
    if 0 < position < gauge.size and gauge.data[position].level == gauge.data[position - 1].level:
        gauge.size -= 1
        memmove(
            gauge.data + position, gauge.data + position + 1,
            (gauge.size - position) * sizeof(Reading)
        )


cdef void shift_gauge(
    Arena* arena, Gauge* gauge, int64_t begin, int64_t end, int64_t amount
) noexcept nogil:
    """Add `amount` from `begin` to `end`, which may be NEVER."""
    if begin >= end:
        return
    cdef int first = split_at(arena, gauge, begin), position
    cdef int last = gauge.size if end == NEVER else split_at(arena, gauge, end)
    for position in range(first, last):
        gauge.data[position].level += amount
    join_at(gauge, last)
    join_at(gauge, first)


cdef int64_t room_from(
    const Gauge* gauge, int64_t begin, int64_t length, int64_t amount
) noexcept nogil:
    """The first time from `begin` on that has `amount` to spare for `length`, or NEVER."""
    cdef int position = reading_at(gauge, begin)
    while position < gauge.size and length and gauge.data[position].time - begin < length:
        if gauge.data[position].level < amount:
            if position + 1 == gauge.size:
                return NEVER
            begin = gauge.data[position + 1].time
        position += 1
    return begin
