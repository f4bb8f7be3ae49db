//! The paper's modes in `f64`, against the paper, an independent solver, and other routes to the same roots.

use std::f64::consts::PI;

use circle_basis::{Derivative, Entry, Monitor, Quadrature, SolveOptions, Table};
use circle_fresnel::{F64, fresnel};
use circle_newton::{Options, Problem, StepLimit, Termination, solve};
use circle_tests::published::{self, compare};
use circle_tests::{data, golden, largest_difference, mode};

fn built_in() -> Table {
    Table::built_in(29, &Monitor::default()).unwrap()
}

#[test]
fn the_solver_agrees_with_an_independent_one() {
    let exact = circle_io::read_table(data("exact-m1-m4-m12.txt")).unwrap().to_f64();
    let errors = compare(&exact, &Table::solve(29).unwrap());
    assert!(errors.scaled_alpha.error < 1e-9 && errors.amplitude.error < 1e-11, "{errors:?}");
}

#[test]
fn the_embedded_table_is_the_independent_one_correctly_rounded() {
    let (exact, embedded) =
        (circle_io::read_table(data("exact-m1-m4-m12.txt")).unwrap().to_f64(), built_in());
    assert_eq!(exact.entries().len(), 37);
    for entry in exact.entries() {
        assert_eq!(embedded.get(entry.mode()), Some(entry));
    }
}

#[test]
fn the_table_is_orthonormal_and_monotone_under_a_finer_rule() {
    let table = Table::solve(29).unwrap().to_decimal().unwrap();
    let audit = table.audit(&"1e-13".parse().unwrap(), &Monitor::default()).unwrap();
    assert!(audit.passed() && audit.findings.len() == 5, "{audit:?}");
}

#[test]
fn the_published_table_is_matched_within_its_own_errors() {
    let printed = published::table().to_f64();
    assert_eq!(printed.entries().len(), 132);
    let errors = compare(&printed, &Table::solve(22).unwrap());
    for (worst, bound, n) in
        [(errors.alpha, 1.1e-2, 20), (errors.amplitude, 2.0e-4, 20), (errors.value, 1.8e-2, 22)]
    {
        assert!(worst.error <= bound && worst.mode == mode(n, 12), "{worst}");
    }
}

#[test]
fn the_five_amplitudes_of_the_papers_text_are_matched() {
    let table = Table::solve(5).unwrap();
    for (n, printed) in
        (1..).zip([1.687_127_216_13, 2.0, 2.277_992_366_32, 2.527_766_037_03, 2.755_871_983_75])
    {
        assert!((table.get(mode(n, n as i32)).unwrap().amplitude() - printed).abs() <= 1e-11);
    }
}

#[test]
fn the_rounded_table_is_its_snapshot() {
    crate::assert_snapshot(golden::ROUNDED, &golden::rounded(&Table::solve(29).unwrap()));
}

#[test]
fn romberg_quadrature_reaches_the_same_functions() {
    let mut options = SolveOptions::default();
    options.quadrature = Quadrature::Romberg;
    let errors = compare(&Table::solve_with(29, &options).unwrap(), &built_in());
    assert!(errors.scaled_alpha.error < 1e-9 && errors.value.error < 1e-10, "{errors:?}");
}

/// The paper's first formulation: the unknowns are the β, and each overlap is a pair of Fresnel integrals.
struct Monomial<'a> {
    m: usize,
    /// The phases below, by powers of r.
    lower: &'a [Vec<f64>],
}

impl Monomial<'_> {
    /// The phase by powers of r, with its last coefficient set by the rim.
    fn phase(&self, free: &[f64]) -> Vec<f64> {
        let last = (free.len() as f64 + 0.5) * PI - free.iter().sum::<f64>();
        let mut phase = vec![0.0; self.m];
        phase.extend(free.iter().chain([&last]).flat_map(|&beta| [beta, 0.0]));
        phase
    }

    /// ∫ rᵏ exp(iθ) sin θ′ dr.
    fn against(power: usize, phase: &[f64], other: &[f64]) -> (f64, f64) {
        let [sum, difference] = [1.0, -1.0].map(|sign| {
            let padded = other.iter().chain(std::iter::repeat(&0.0));
            let combined: Vec<f64> = phase.iter().zip(padded).map(|(a, b)| a + sign * b).collect();
            fresnel(F64, power as u32, &combined).unwrap()
        });
        ((sum.1 - difference.1) / 2.0, (difference.0 - sum.0) / 2.0)
    }
}

impl Problem<f64> for Monomial<'_> {
    fn equations(&self) -> usize {
        self.lower.len()
    }
    fn residual(&mut self, free: &[f64], out: &mut [f64]) {
        out.iter_mut()
            .zip(self.lower)
            .for_each(|(out, other)| *out = Self::against(1, &self.phase(free), other).1);
    }
    fn jacobian(&mut self, free: &[f64], out: &mut [f64]) {
        for (row, other) in out.chunks_mut(free.len()).zip(self.lower) {
            let moment = |i: usize| Self::against(self.m + 2 * i + 1, &self.phase(free), other).0;
            row.iter_mut().enumerate().for_each(|(i, entry)| *entry = moment(i) - moment(free.len()));
        }
    }
    fn step_size(&mut self, _: &[f64], step: &[f64]) -> f64 {
        let power = |r: f64, i: usize| r.powi((self.m + 2 * i) as i32);
        let change = |r: f64| {
            step.iter().enumerate().map(|(i, s)| s * (power(r, i) - power(r, step.len()))).sum::<f64>()
        };
        (0..100).map(|i| change(f64::from(i) / 100.0).abs()).fold(0.0, f64::max)
    }
    fn limit_step(&mut self, _: &[f64], _: &[f64], size: &f64) -> StepLimit {
        StepLimit::Shorten(0.5 / size)
    }
}

#[test]
fn solving_for_beta_reaches_the_same_functions() {
    let table = built_in();
    for m in [1, 3, 4, 7] {
        let mut phases = vec![Monomial { m, lower: &[] }.phase(&[])];
        for l in 1..=4 {
            let mut start: Vec<f64> = phases[l - 1][m..].iter().copied().step_by(2).collect();
            start[0] += PI;
            let mut problem = Monomial { m, lower: &phases };
            let report = solve(&mut problem, start, &Options::new(1e-9));
            assert_eq!(report.termination, Termination::Converged);
            let phase = problem.phase(&report.x);

            let entry: &Entry = table.get(mode((m + 2 * l) as u32, m as i32)).unwrap();
            let radii = circle_tests::radii(50);
            let sine =
                |r: &f64| entry.amplitude() * phase.iter().rev().fold(0.0, |sum, beta| sum * r + beta).sin();
            let expected: Vec<f64> =
                radii.iter().map(|r| entry.evaluate(F64, r, Derivative::Value).unwrap()).collect();
            assert!(largest_difference(&radii.iter().map(sine).collect::<Vec<_>>(), &expected) < 1e-11);
            phases.push(phase);
        }
    }
}
