"""A set of modes, and everything that is done with one."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arguments import Mode, choice, integer, number, text
from ._arrays import Floats, Reals, Shape, allocate, common_shape, flat, real
from ._fit import Terms, check_settings, fit_map, fit_points, warn_if_ill_conditioned
from ._fitter import Fitter
from ._outcomes import Fit


@dataclass(frozen=True, eq=False, kw_only=True)
class Conversion:
    """The outcome of `Basis.convert`.

    Attributes:
        coefficients: Those of the target basis.
        lost_rms: The RMS over the disk of the original less the result; one for each set.
    """

    coefficients: Floats
    lost_rms: Floats


class Basis:
    """Every mode with n <= `max_n`, in ANSI/OSA order. It is immutable, and its length counts them.

    Args:
        max_n: The highest radial order, at most 200. Minimax modes above 29 are solved once for
            each process, which takes seconds toward the limit.
        kind: "minimax" or "zernike".
        norm: "rms" (the mean square over the disk is 1), "l2" (the integral of the square is 1)
            or "peak" (the largest magnitude is 1).

    Methods that take `coefficients` want one for each mode along the last axis. Any axes before
    that one lead the result too.
    """

    def __init__(self, max_n: int = 22, kind: str = "minimax", norm: str = "rms") -> None:
        arguments = integer("max_n", max_n), text("kind", kind), text("norm", norm)
        self._native = _native.Basis(*arguments)
        self._arguments = self._native.describe()
        self._modes = self._native.modes()
        self._radial_modes = self._native.radial_modes()

    def __repr__(self) -> str:
        return f"Basis(max_n={self.max_n}, kind={self.kind!r}, norm={self.norm!r})"

    def __reduce__(self) -> tuple[type[Basis], tuple[int, str, str]]:
        return type(self), self._arguments

    def __eq__(self, other: object) -> bool:
        return self._arguments == other._arguments if isinstance(other, Basis) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._arguments)

    def __len__(self) -> int:
        return len(self._modes)

    @property
    def max_n(self) -> int:
        """The highest radial order."""
        return self._arguments[0]

    @property
    def kind(self) -> str:
        """Either "minimax" or "zernike"."""
        return self._arguments[1]

    @property
    def norm(self) -> str:
        """One of "rms", "l2" and "peak"."""
        return self._arguments[2]

    @property
    def modes(self) -> list[Mode]:
        """The (n, m) of each coefficient, and of each row of `evaluate`, `gradient` and `grid`."""
        return self._modes.copy()

    @property
    def radial_modes(self) -> list[Mode]:
        """The modes with m >= 0, which name the rows of `radial`."""
        return self._radial_modes.copy()

    def radial(self, r: ArrayLike, derivative: int = 0) -> Floats:
        """The radial functions, or their first or second derivatives: (radial_modes, *r.shape).

        In any norm, the integral of r Q^2 is 1. A radius that is not in [0, 1] raises ValueError.
        """
        radii, derivative = real("r", r), integer("derivative", derivative)
        out = allocate((len(self._radial_modes), *radii.shape))
        self._native.radial(flat(radii), derivative, out.reshape(-1))
        return out

    def evaluate(self, x: ArrayLike, y: ArrayLike, *, outside: float = math.nan) -> Floats:
        """The modes at points of the unit disk: (modes, *shape), where x and y broadcast.

        A point beyond the rim gives `outside`. One with a NaN or masked coordinate gives NaN.
        """
        out, xs, ys = _at_points((len(self),), x, y)
        self._native.evaluate(xs, ys, out.reshape(-1))
        return _fill_outside(out, xs, ys, outside)

    def gradient(self, x: ArrayLike, y: ArrayLike, *, outside: float = math.nan) -> tuple[Floats, Floats]:
        """The derivatives of the modes by x and by y, each laid out as in `evaluate`."""
        out, xs, ys = _at_points((2, len(self)), x, y)
        self._native.gradient(xs, ys, out.reshape(-1))
        by_x, by_y = _fill_outside(out, xs, ys, outside)
        return by_x, by_y

    def sum(
        self, coefficients: ArrayLike, x: ArrayLike, y: ArrayLike, *, outside: float = math.nan
    ) -> Floats:
        """The sum of the modes times their coefficients, at points as in `evaluate`."""
        sets = self._sets(coefficients)
        out, xs, ys = _at_points(sets.shape[:-1], x, y)
        for values, row in _rows(sets, out):
            self._native.sum(values, xs, ys, row)
        return _fill_outside(out, xs, ys, outside)[()]

    def sum_gradient(
        self, coefficients: ArrayLike, x: ArrayLike, y: ArrayLike, *, outside: float = math.nan
    ) -> tuple[Floats, Floats]:
        """The derivatives of `sum` by x and by y."""
        sets = self._sets(coefficients)
        out, xs, ys = _at_points((2, *sets.shape[:-1]), x, y)
        for values, row_x, row_y in _rows(sets, out[0, ...], out[1, ...]):
            # Two empty views of one array would count as overlapping.
            self._native.sum_gradient(values, xs, ys, row_x, row_y if xs.size else allocate((0,)))
        by_x, by_y = _fill_outside(out, xs, ys, outside)
        return by_x, by_y

    def grid(self, size: int, outside: float = math.nan) -> Floats:
        """The modes on a square grid whose inscribed circle is the disk: (modes, size, size).

        Column i lies at x = (2 i + 1 - size) / size, and row i at that y.
        """
        size = integer("size", size, 1, math.inf)
        out = allocate((len(self), size, size))
        self._native.grid(size, number("outside", outside), out.reshape(-1))
        return out

    def render(self, coefficients: ArrayLike, size: int, outside: float = math.nan) -> Floats:
        """The sum of the modes times their coefficients on the pixels of `grid`: (size, size)."""
        sets, size = self._sets(coefficients), integer("size", size, 1, math.inf)
        out = allocate((*sets.shape[:-1], size, size))
        for values, row in _rows(sets, out):
            self._native.render(values, size, number("outside", outside), row)
        return out

    def fit(
        self,
        values: ArrayLike,
        center: ArrayLike | None = None,
        radius: float | None = None,
        obscuration: float = 0.0,
        weights: ArrayLike | None = None,
        remove: Terms = (),
        *,
        mask: ArrayLike | None = None,
        memory_limit: int | None = None,
    ) -> Fit:
        """Fit one map by least squares, over its valid pixels with obscuration <= r <= 1.

        Args:
            values: The map, (rows, columns). NaN and masked pixels are invalid.
            center: The centre (x, y) of the aperture in pixels, which is (column, row).
            radius: Its radius in pixels. The default aperture is the inscribed circle if the valid
                pixels fill the map or that circle, and else the smallest circle around them.
            obscuration: The radius of a central hole, as a fraction of `radius`.
            weights: A map of the w in the sum of w e^2 that is minimised. NaN is invalid.
            remove: Zernike terms to fit and subtract first: names such as "tilt", one string such
                as "piston,tilt,defocus", or (n, m) pairs.
            mask: A map that is true or non-zero at the pixels to *use*.
            memory_limit: The most bytes that the fit may allocate; 8 GiB by default.

        A condition number of 1000 or more gives a `ConditionWarning`.
        """
        settings = check_settings(center, radius, obscuration, remove, memory_limit)
        fit = fit_map(self, values, mask, weights, settings)
        warn_if_ill_conditioned(fit.condition)
        return fit

    def fit_points(
        self,
        x: ArrayLike,
        y: ArrayLike,
        values: ArrayLike,
        center: ArrayLike | None = None,
        radius: float | None = None,
        obscuration: float = 0.0,
        weights: ArrayLike | None = None,
        remove: Terms = (),
        *,
        memory_limit: int | None = None,
    ) -> Fit:
        """Fit values at scattered points, as `fit` does a map. All the arrays broadcast.

        `center` and `radius` are in the unit of x and y. They default to the smallest circle around
        the valid points; give `center=(0, 0), radius=1` for coordinates on the unit disk.
        """
        settings = check_settings(center, radius, obscuration, remove, memory_limit)
        fit = fit_points(self, {"x": x, "y": y, "values": values}, weights, settings)
        warn_if_ill_conditioned(fit.condition)
        return fit

    def fitter(
        self,
        mask: ArrayLike,
        center: ArrayLike | None = None,
        radius: float | None = None,
        obscuration: float = 0.0,
        weights: ArrayLike | None = None,
        remove: Terms = (),
        *,
        memory_limit: int | None = None,
    ) -> Fitter:
        """Factorise once for all frames whose valid pixels are true or non-zero in `mask`.

        The other arguments are those of `fit`.
        """
        settings = check_settings(center, radius, obscuration, remove, memory_limit)
        return Fitter._of(self, mask, weights, settings)

    def convert(self, coefficients: ArrayLike, to: Basis) -> Conversion:
        """Project a function exactly onto a basis of another kind, norm or order."""
        if not isinstance(to, Basis):
            raise TypeError(f"to must be a Basis, not {type(to).__name__}")
        sets = self._sets(coefficients)
        out, lost_rms = allocate((*sets.shape[:-1], len(to))), allocate(sets.shape[:-1])
        for values, row, lost in _rows(sets, out, lost_rms):
            lost[0] = self._native.convert(values, to._native, row)
        return Conversion(coefficients=out, lost_rms=lost_rms[()])

    def rotate(self, coefficients: ArrayLike, angle: float) -> Floats:
        """The coefficients of the function turned by `angle` radians, from +x toward +y."""
        sets, angle = self._sets(coefficients), number("angle", angle)
        out = allocate(sets.shape)
        for values, row in _rows(sets, out):
            self._native.rotate(values, angle, row)
        return out

    def mirror(self, coefficients: ArrayLike, flip: str) -> Floats:
        """The coefficients of f(-x, y) if `flip` is "x", and of f(x, -y) if it is "y"."""
        sets, flip = self._sets(coefficients), choice("flip", flip, "x", "y")
        out = allocate(sets.shape)
        for values, row in _rows(sets, out):
            self._native.mirror(values, flip == "x", row)
        return out

    def _sets(self, coefficients: ArrayLike) -> Reals:
        sets = real("coefficients", coefficients)
        if sets.shape[-1:] != (len(self),):
            raise ValueError(
                f"the shape of coefficients is {sets.shape}, but must end with {len(self)}, "
                "the number of modes"
            )
        return sets


def _rows(sets: Reals, *outputs: Floats) -> Iterator[tuple[Floats, ...]]:
    """Each set of coefficients, with a flat view of its part of each output."""
    for index in np.ndindex(sets.shape[:-1]) if sets.ndim > 1 else [()]:
        yield flat(sets[index]), *(out[(*index, ...)].reshape(-1) for out in outputs)


def _at_points(leading: Shape, x: ArrayLike, y: ArrayLike) -> tuple[Floats, Floats, Floats]:
    """An output of the shape (*leading, *points), and the flat coordinates."""
    xs, ys = real("x", x), real("y", y)
    shape = common_shape(x=xs, y=ys)
    return allocate(leading + shape), flat(xs, shape), flat(ys, shape)


def _fill_outside(out: Floats, x: Floats, y: Floats, outside: float) -> Floats:
    outside = number("outside", outside)
    if out.size and not math.isnan(outside):
        # The library's own test of the rim, to the last bit.
        with np.errstate(over="ignore", under="ignore"):
            beyond = np.sqrt(x * x + y * y) > 1
        np.copyto(out.reshape(-1, x.size), outside, where=beyond)
    return out
