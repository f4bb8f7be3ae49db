from collections import defaultdict

import numpy as np
import pytest
from support import DATA, KINDS, ansi_modes, assert_close

import circle_basis as cb

R = np.linspace(0, 1, 41)


def test_closed_forms_and_their_derivatives():
    phase = 1.5 * np.pi * R**2
    assert_close(cb.radial(0, 0, R), np.full(41, np.sqrt(2)))
    assert_close(cb.radial(6, 0, R), -2 * np.cos(3 * np.pi * R**2))
    assert_close(cb.radial(4, -2, R), -2 * np.sin(phase))
    assert_close(cb.radial(4, 2, R, 1), -6 * np.pi * R * np.cos(phase))
    second = -6 * np.pi * np.cos(phase) + 18 * (np.pi * R) ** 2 * np.sin(phase)
    assert_close(cb.radial(4, 2, R, derivative=2), second, 1e-11)
    assert_close(cb.radial(3, 1, R, kind="zernike"), np.sqrt(8) * (3 * R**3 - 2 * R))


def test_continued_modes_match_the_independent_solver():
    for n, m, r, value in np.loadtxt(DATA / "continued-values.csv", delimiter=",", skiprows=1):
        if n < 100:
            assert_close(cb.radial(int(n), int(m), r), value, 1e-9)


def test_table_matches_the_exact_coefficients():
    exact = defaultdict(list)
    for line in (DATA / "exact-m1-m4-m12.txt").read_text().splitlines():
        n, m, *_, name, value = line.split()
        exact[int(n), int(m), name].append(float(value))
    table = cb.table(29)
    assert exact
    for (n, m, name), values in exact.items():
        entry = table[n, m]
        found = {"N": [entry.amplitude], "B": entry.alpha, "t": entry.beta}[name]
        assert_close(found, values, 1e-8 * np.abs(values).max())


def test_table_has_each_form():
    table = cb.table(31)
    assert list(table) == [(n, m) for n, m in ansi_modes(31) if m >= 0]
    assert (table[4, 0].form, table[5, 1].form) == ("cosine", "polynomial")
    entry = table[31, 1]
    assert (entry.form, entry.alpha.size, entry.g.size) == ("exponential", 0, 46)
    exponent = np.polynomial.chebyshev.chebval(2 * 0.6**2 - 1, [-entry.g.sum(), *entry.g])
    value = entry.amplitude * np.sin(15.5 * np.pi * 0.6 * np.exp(exponent))
    assert_close(value, 0.8354901273, 1e-9)


@pytest.mark.parametrize("kind", KINDS)
def test_rows_of_a_basis_are_named_by_radial_modes(kind):
    basis = cb.Basis(7, kind, "peak")
    assert basis.radial_modes == [(n, m) for n, m in ansi_modes(7) if m >= 0]
    for derivative in range(3):
        rows = [cb.radial(n, m, R, derivative, kind=kind) for n, m in basis.radial_modes]
        assert_close(basis.radial(R, derivative), rows, 1e-10)


def test_a_scalar_gives_a_scalar():
    assert isinstance(cb.radial(2, 0, 1), float)
    assert cb.Basis(2).radial(0.5).shape == (4,)
