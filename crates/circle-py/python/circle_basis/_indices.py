"""Single indices of the modes."""

from . import _native
from ._arguments import Mode, integer, mode


def nm_to_ansi(n: int, m: int) -> int:
    """The ANSI/OSA index, from 0: the position of (n, m) in `Basis.modes`."""
    return _native.to_index("ansi", mode(n, m))


def ansi_to_nm(index: int) -> Mode:
    """The mode (n, m) with this ANSI/OSA index."""
    return _native.from_index("ansi", integer("index", index))


def nm_to_noll(n: int, m: int) -> int:
    """Noll's index, from 1: even for cosines and odd for sines."""
    return _native.to_index("noll", mode(n, m))


def noll_to_nm(index: int) -> Mode:
    """The mode (n, m) with this Noll index."""
    return _native.from_index("noll", integer("index", index))


def nm_to_fringe(n: int, m: int) -> int:
    """The Fringe index, from 1. The pattern continues past 36, so 37 is (6, 6)."""
    return _native.to_index("fringe", mode(n, m))


def fringe_to_nm(index: int) -> Mode:
    """The mode (n, m) with this Fringe index."""
    return _native.from_index("fringe", integer("index", index))
