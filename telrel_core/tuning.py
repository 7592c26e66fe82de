"""Settings for speed that we may make in a process of our own, and not in a caller's."""

import atexit
import gc
import os
import sys

# By their numbers in glibc's malloc.h: M_TRIM_THRESHOLD, M_MMAP_THRESHOLD and M_ARENA_MAX.
_MALLOC_OPTIONS = {-1: 256 * 2**20, -3: 32 * 2**20, -8: 1}


def tune_process() -> None:
    """Call it before the libraries are imported."""
    # Imports and page layout make millions of lasting objects. At Python's default, collecting
    # after every 700 of them takes a fifth of a run.
    gc.set_threshold(1_000_000)
    atexit.register(gc.freeze)
    # Arrow's own allocator holds on to freed memory, which raises the peak of a long run.
    os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")
    # The matrices here are tiny, so BLAS threads would only spin, and take the reader's cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if sys.platform == "linux" and not any(name.startswith("MALLOC_") for name in os.environ):
        _spare_page_faults()


def _spare_page_faults() -> None:
    """One heap for all threads. By default glibc gets each long column afresh, page by page."""
    import ctypes

    if mallopt := getattr(ctypes.CDLL(None), "mallopt", None):
        for option, value in _MALLOC_OPTIONS.items():
            mallopt(option, value)
