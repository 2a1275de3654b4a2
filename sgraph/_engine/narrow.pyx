"""The engine with 32-bit times."""

from libc.stdint cimport int32_t

ctypedef int32_t Time

include "engine.pxi"
