"""Single radial functions, and the numbers that define them."""

from dataclasses import dataclass
from functools import lru_cache

from numpy.typing import ArrayLike

from . import _native
from ._arguments import Mode, integer, mode, text
from ._arrays import Floats, allocate, flat, real

_basis_of_mode = lru_cache(maxsize=1024)(_native.Basis.of_mode)


def radial(n: int, m: int, r: ArrayLike, derivative: int = 0, *, kind: str = "minimax") -> Floats:
    """The radial function Q of the mode (n, m), or its first or second derivative.

    The integral of r Q^2 over [0, 1] is 1, and Q(1) > 0. The sign of m does not matter. `kind` is
    "minimax" or "zernike". The result has the shape of `r`, and is a scalar for a scalar.
    A radius that is not in [0, 1] raises ValueError.
    """
    radii, derivative = real("r", r), integer("derivative", derivative)
    out = allocate(radii.shape)
    _basis_of_mode(mode(n, m), text("kind", kind)).radial(flat(radii), derivative, out.reshape(-1))
    return out[()]


@dataclass(frozen=True, eq=False, kw_only=True)
class TableEntry:
    """The amplitude N and the phase theta of one minimax radial function.

    With l = (n - m) / 2, u = r^2 and T = (2 l + 1) pi / 2, the forms are

    - "cosine", for m = 0: Q = N cos(l pi u).
    - "polynomial": Q = N sin(theta), with theta = T r^m sum(alpha[i] B(i, l, u)) in Bernstein
      polynomials, which equals sum(beta[i] r^(m + 2 i)). Evaluating from beta loses up to 8 digits.
    - "exponential", from n = 30 on: theta = T r^m exp(sum(g[k - 1] (T_k(2 u - 1) - 1))) in
      Chebyshev polynomials, for k from 1.

    The arrays that a form lacks are empty.
    """

    form: str
    amplitude: float
    alpha: Floats
    beta: Floats
    g: Floats


def table(max_n: int = 22) -> dict[Mode, TableEntry]:
    """The entry of every minimax radial function with n <= `max_n`, by (n, m) with m >= 0."""
    rows = sorted(_native.table(integer("max_n", max_n)), key=lambda row: row[0])
    return {
        key: TableEntry(form=form, amplitude=amplitude, alpha=alpha, beta=beta, g=g)
        for key, form, amplitude, (alpha, beta, g) in rows
    }
