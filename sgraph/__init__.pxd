# What other Cython modules may cimport: `from sgraph cimport DBM`. `_core.pxd` has the details.

from sgraph._core cimport (
    BAD_WEIGHT,
    CROSS_TRANSFER,
    DBM,
    NEGATIVE_CYCLE,
    NO_CYCLE,
    NO_MEMORY,
    NO_PATH,
    POSITIVE_CYCLE,
    ZERO_WAIT,
    Mark,
    Outcome,
)
