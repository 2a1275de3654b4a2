"""The engine with 64-bit times."""

from libc.stdint cimport int64_t

ctypedef int64_t Time

include "engine.pxi"
