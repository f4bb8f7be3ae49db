"""A vectorised NumPy solver for the basis: the baseline for `f64`."""

from math import comb

import numpy as np
from measure import Array
from numpy.polynomial import chebyshev, legendre


class Chain:
    """The modes of one m, each solved against the samples of those below."""

    def __init__(self, m: int, rule: tuple[Array, Array]) -> None:
        self.m, self.r = m, (rule[0] + 1) / 2
        self.weights = rule[1] / 2 * self.r
        self.lower = np.empty((0, self.r.size))
        self.amplitudes: list[float] = []
        self.alphas = [np.ones(1)]
        self.y = np.zeros(0)
        self.accept(self.envelope())

    def envelope(self) -> Array:
        return (len(self.lower) + 0.5) * np.pi * self.r**self.m

    def accept(self, phase: Array) -> None:
        self.phase, sine = phase, np.sin(phase)
        self.amplitudes.append(1 / np.sqrt(self.weights @ sine**2))
        self.lower = np.vstack([self.lower, self.amplitudes[-1] * self.weights * sine])

    def add_polynomial(self) -> None:
        degree, u = len(self.lower), self.r**2
        table = np.array([comb(degree, i) * u**i * (1 - u) ** (degree - i) for i in range(degree + 1)])
        table *= self.envelope()
        share, below = np.arange(degree + 1) / degree, self.alphas[-1]
        elevated = share * np.append(0, below) + (1 - share) * np.append(below, 0)
        alpha = ((degree - 0.5) * elevated + 1) / (degree + 0.5)
        for _ in range(100):
            phase = alpha @ table
            step = np.linalg.solve((self.lower * np.cos(phase)) @ table[:-1].T, -self.lower @ np.sin(phase))
            size = np.abs(step @ table[:-1]).max()
            alpha[:-1] += step / max(1, size / 0.5)
            if size < 1e-9:
                break
        self.alphas.append(alpha)
        self.accept(alpha @ table)

    def add_exponential(self) -> None:
        count, envelope = len(self.lower), self.envelope()
        degree = 2 * count + 16
        table = (chebyshev.chebvander(2 * self.r**2 - 1, degree)[:, 1:] - 1) / np.arange(1, degree + 1) ** 3
        if not self.y.size and count > 1:
            weight, reduced = self.phase + 0.01, self.phase / envelope * (count + 0.5) / (count - 0.5)
            self.y = np.linalg.lstsq(table[:, :6] * weight[:, None], np.log(reduced) * weight)[0]
        y = np.pad(self.y, (0, degree - self.y.size))
        for _ in range(100):
            phase = envelope * np.exp(table @ y)
            step, size = self.constrained_step(y, phase, table)
            y = y + step
            if size < 1e-9:
                break
        self.y = y
        self.accept(envelope * np.exp(table @ y))

    def constrained_step(self, y: Array, phase: Array, table: Array) -> tuple[Array, float]:
        count, sine, cosine = len(self.lower), np.sin(phase), np.cos(phase)
        bases, triangle = np.linalg.qr(((self.lower * (cosine * phase)) @ table).T, mode="complete")
        normal, tangent, triangle = bases[:, :count], bases[:, count:], triangle[:count]
        restoring = -normal @ np.linalg.solve(triangle.T, self.lower @ sine)
        descent = -tangent @ (tangent.T @ y) / 2

        def size(step: Array) -> float:
            return float(np.abs(phase * (table @ step)).max())

        if size(restoring) + size(descent) < 1e-2:
            multipliers = -np.linalg.solve(triangle, normal.T @ y)
            density = (multipliers @ self.lower) * phase * (cosine - phase * sine)
            hessian = np.eye(y.size) + (table.T * density) @ table
            descent = -tangent @ np.linalg.solve(
                tangent.T @ hessian @ tangent, tangent.T @ (y + hessian @ restoring)
            )
        sizes = size(restoring), size(descent)
        return restoring / max(1, sizes[0] / 0.3) + descent / max(1, sizes[1] / 0.1), sum(sizes)


def solve(max_n: int) -> dict[int, Chain]:
    """Every chain that has no closed form, on one shared rule."""
    rule = legendre.leggauss(4 * max_n + 20)
    chains = {m: Chain(m, rule) for m in range(1, max_n + 1) if m != 2}
    for m, chain in chains.items():
        for n in range(m + 2, max_n + 1, 2):
            if n <= 29:
                chain.add_polynomial()
            else:
                chain.add_exponential()
    return chains
