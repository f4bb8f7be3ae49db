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
    def _of(cls, basis: Basis, mask: ArrayLike, weights: ArrayLike | None, settings: Settings) -> Fitter:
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

        A stack gets residuals only if `residuals` is true. A long one is much faster without them.
        Pixels outside the mask are ignored. A frame with NaN or masked pixels inside it is fitted
        without them, in the same aperture, at the cost of a factorisation of its own.
        """
        array = real("values", values)
        if array.shape[-2:] != self._shape:
            raise ValueError(
                f"the shape of values is {array.shape}, but must end with the mask's {self._shape}"
            )
        fit: Fit | StackFit
        if array.ndim == 2:
            fit = make_fit(self._basis, self._native.fit(flat(array)), self._shape)
        else:
            fit = self._fit_stack(array, residuals)
        warn_if_ill_conditioned(fit.condition)
        return fit

    def _fit_stack(self, stack: Reals, residuals: bool) -> StackFit:
        leading, terms = stack.shape[:-2], self._settings.remove
        count, condition = math.prod(leading), self.condition
        coefficients, removed = allocate((count, len(self._basis))), allocate((count, len(terms)))
        residual = allocate((count if residuals else 0, math.prod(self._shape)))
        residual_rms = allocate((len(residual),))
        is_whole = is_ready(stack) and not residuals
        for first, block in [(0, flat(stack))] if is_whole else _blocks(stack):
            if residuals:
                for frame, fields in enumerate(self._native.fit_each(block, first), first):
                    coefficients[frame] = fields["coefficients"]
                    removed[frame] = [value for _, value in fields["removed"]]
                    residual[frame] = fields["residual"]
                    residual_rms[frame] = fields["residual_rms"]
                    condition = max(condition, fields["condition"])
            else:
                main, first_terms, worst = self._native.fit_stack(block, first)
                coefficients[first:].reshape(-1)[: main.size] = main
                removed[first:].reshape(-1)[: first_terms.size] = first_terms
                condition = max(condition, worst)
        return StackFit(
            basis=self._basis,
            coefficients=coefficients.reshape(*leading, len(self._basis)),
            condition=condition,
            aperture=self.aperture,
            points=self.points,
            removed={term: removed[:, k].reshape(leading) for k, term in enumerate(terms)},
            residual=residual.reshape(stack.shape) if residuals else None,
            residual_rms=residual_rms.reshape(leading) if residuals else None,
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
