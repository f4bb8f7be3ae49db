"""The paper's modes on Arb, polished from the NumPy roots and not confirmed: the baseline for many digits."""

from math import comb

import numpy_solver
from flint import arb, arb_mat, ctx


def solve(max_n: int, digits: int, nodes: int) -> dict[tuple[int, int], arb]:
    """|N| for every mode that has no closed form."""
    ctx.dps = digits + 15
    rule = [arb.legendre_p_root(nodes, k, weight=True) for k in range(nodes)]
    r = [(node + 1) / 2 for node, _ in rule]
    weights = [weight * x / 2 for (_, weight), x in zip(rule, r, strict=True)]
    amplitudes = {}
    for m, chain in numpy_solver.solve(max_n).items():
        lower: list[list[arb]] = []
        for degree, start in enumerate(chain.alphas):
            table = [bernstein_row(x, m, degree) for x in r]
            sines = polish(table, lower, [arb(value) for value in start], digits)
            amplitude = 1 / sum(w * s * s for w, s in zip(weights, sines, strict=True)).sqrt()
            lower.append([(amplitude * w * s).mid() for w, s in zip(weights, sines, strict=True)])
            amplitudes[m + 2 * degree, m] = amplitude
    return amplitudes


def bernstein_row(r: arb, m: int, degree: int) -> list[arb]:
    u = r * r
    term, ratio = arb.pi() * (degree + 0.5) * r**m * (1 - u) ** degree, u / (1 - u)
    return [comb(degree, i) * term * ratio**i for i in range(degree + 1)]


def polish(rows: list[list[arb]], lower: list[list[arb]], alpha: list[arb], digits: int) -> list[arb]:
    """The sine of the phase at the nodes, once Newton's method has doubled ten digits often enough."""
    table, overlaps, column = (
        arb_mat(rows),
        arb_mat(lower),
        arb_mat([[value] for value in alpha[:-1]] + [[1]]),
    )
    correct = 10
    while lower and correct < digits + 5:
        waves = [phase.sin_cos() for phase in (table * column).entries()]
        slopes = arb_mat(
            [[cos * value for value in row[:-1]] for (_, cos), row in zip(waves, rows, strict=True)]
        )
        step = (overlaps * slopes).solve(overlaps * arb_mat([[sin] for sin, _ in waves]), algorithm="approx")
        column = (column - arb_mat([[value] for value in step.entries()] + [[0]])).mid()
        correct *= 2
    return [phase.sin() for phase in (table * column).entries()]
