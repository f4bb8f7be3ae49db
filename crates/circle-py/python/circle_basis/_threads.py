"""The number of threads."""

from . import _native
from ._arguments import integer

_MOST_THREADS = 1024


def get_threads() -> int:
    """The number of threads that share the work of this process."""
    return _native.get_threads()


def set_threads(count: int | None) -> None:
    """Use `count` threads from now on, in this process and in those forked from it.

    None restores the default: the variable RAYON_NUM_THREADS, or else one thread for each core.
    """
    _native.set_threads(0 if count is None else integer("count", count, 1, _MOST_THREADS))
