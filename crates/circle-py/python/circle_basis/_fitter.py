"""Fits of many frames with one mask."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arrays import Floats, Reals, Shape, allocate, flat, is_ready, real
from ._fit import (
    Settings,
    check_map,
    flat_weights,
    make_fit,
    valid_pixels,
    warn_if_ill_conditioned,
)
from ._outcomes import Aperture, Fit, StackFit

if TYPE_CHECKING:
    from ._basis import Basis

# The values held at a time, 128 MiB of them, when a stack needs converting or gives residuals.
_BLOCK_VALUES = 1 << 24


class Fitter:
    """One factorisation for any number of frames. `Basis.fitter` makes it.

    Threads may share it. Its pickle holds the mask and the options, and loading factorises again.
    """

    def __init__(self) -> None:
        raise TypeError("make a Fitter with Basis.fitter(mask)")

    @classmethod
    def _of(
        cls, basis: Basis, mask: ArrayLike, weights: ArrayLike | None, settings: Settings
    ) -> Fitter:
        array = check_map("mask", mask)
        values = flat_weights(weights, array.shape)
        state = {
            "basis": basis,
            "shape": array.shape,
            "valid": valid_pixels(array).view(np.uint8),
            # The caller may change the weights before the fitter is pickled.
            "weights": None if values is None else values.copy(),
            "settings": settings._asdict(),
        }
        fitter = cls.__new__(cls)
        fitter.__setstate__(state)
        return fitter

    def __getstate__(self) -> dict[str, Any]:
        return self._state

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._state = state
        self._basis: Basis = state["basis"]
        self._shape: Shape = state["shape"]
        self._settings = Settings(**state["settings"])
        # Unpickling out of band can leave an array unaligned.
        weights = None if state["weights"] is None else flat(state["weights"])
        self._native = _native.Fitter.on_grid(
            self._basis._native, self._shape, state["valid"], weights, self._settings
        )

    def __repr__(self) -> str:
        rows, columns = self._shape
        return (
            f"<Fitter of {self.points} of {rows} x {columns} pixels in {self._basis!r}: "
            f"condition={self.condition:.3g}>"
        )

    @property
    def basis(self) -> Basis:
        """The basis."""
        return self._basis

    @property
    def aperture(self) -> Aperture:
        """The aperture."""
        return Aperture(*self._native.aperture())

    @property
    def points(self) -> int:
        """The number of pixels that take part."""
        return self._native.points()

    @property
    def condition(self) -> float:
        """The condition number, as in `Fit`."""
        return self._native.condition()

    def fit(self, values: ArrayLike, *, residuals: bool = False) -> Fit | StackFit:
        """Fit one frame, giving a `Fit`, or a stack (..., rows, columns), giving a `StackFit`.

        A stack gets residuals only if `residuals` is true. It is far faster without them
        and without terms to remove. Pixels outside the mask are ignored. A frame with NaN or masked
        pixels inside it is fitted without them, in the same aperture, at the cost of a
        factorisation of its own.
        """
        array = real("values", values)
        if array.shape[-2:] != self._shape:
            raise ValueError(
                f"the shape of values is {array.shape}, but must end with the mask's {self._shape}"
            )
        fit: Fit | StackFit
        if array.ndim == 2:
            fit = make_fit(self._basis, self._native.fit(flat(array)), self._shape)
            condition = fit.condition
        elif residuals or self._settings.remove:
            # With terms to remove, the library goes frame by frame anyway.
            fit, condition = self._fit_each(array, residuals)
        else:
            fit, condition = self._stack_fit(self._coefficients(array), None, None), self.condition
        warn_if_ill_conditioned(condition)
        return fit

    def _coefficients(self, stack: Reals) -> Floats:
        shape = (*stack.shape[:-2], len(self._basis))
        if is_ready(stack):
            return self._native.coefficients(flat(stack), 0).reshape(shape)
        out = allocate(shape)
        for first, block in _blocks(stack):
            values = self._native.coefficients(block, first)
            out.reshape(-1)[first * shape[-1] :][: values.size] = values
        return out

    def _fit_each(self, stack: Reals, residuals: bool) -> tuple[StackFit, float]:
        """Also gives the worst condition number."""
        leading, condition = stack.shape[:-2], self.condition
        fit = self._stack_fit(
            allocate((*leading, len(self._basis))),
            allocate(stack.shape) if residuals else None,
            allocate(leading) if residuals else None,
        )
        for first, block in _blocks(stack):
            for number, fields in enumerate(self._native.fit_each(block, first), first):
                index = np.unravel_index(number, leading)
                fit.coefficients[index] = fields["coefficients"]
                for mode, value in fields["removed"]:
                    fit.removed[mode][index] = value
                if fit.residual is not None and fit.residual_rms is not None:
                    fit.residual[index] = fields["residual"].reshape(self._shape)
                    fit.residual_rms[index] = fields["residual_rms"]
                condition = max(condition, fields["condition"])
        return fit, condition

    def _stack_fit(
        self, coefficients: Floats, residual: Floats | None, residual_rms: Floats | None
    ) -> StackFit:
        return StackFit(
            basis=self._basis,
            coefficients=coefficients,
            condition=self.condition,
            aperture=self.aperture,
            points=self.points,
            removed={mode: allocate(coefficients.shape[:-1]) for mode in self._settings.remove},
            residual=residual,
            residual_rms=residual_rms,
        )


def _blocks(stack: Reals) -> Iterator[tuple[int, Floats]]:
    """Runs of whole frames as flat float64, each with the number of its first frame."""
    leading = stack.shape[:-2]
    count = math.prod(leading)
    step = max(_BLOCK_VALUES // math.prod(stack.shape[-2:]), _native.get_threads())
    for first in range(0, count, step):
        if len(leading) == 1:
            yield first, flat(stack[first : first + step])
        else:
            # Merging the leading axes could copy the whole stack.
            numbers = np.arange(first, min(first + step, count))
            yield first, flat(stack[np.unravel_index(numbers, leading)])
