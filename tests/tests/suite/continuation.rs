//! The properties that define the basis, through the public evaluation, to high orders.

use circle_basis::{Basis, Derivative, Kind, Mode, Monitor, PhaseForm, Radial, SolveOptions, Table};
use circle_fresnel::{F64, Rule};
use circle_tests::{data, largest_difference, mode, worse};
use rayon::prelude::*;

/// The largest entry of the Gram matrix less the identity, under a rule in r that the solver does not use.
fn orthonormality_error(chain: &Basis) -> f64 {
    let rule = Rule::gauss_legendre(F64, 6 * chain.max_n() as usize + 101).unwrap();
    let values = chain.radial(rule.nodes(), Derivative::Value).unwrap();
    let rows: Vec<&[f64]> = values.chunks(rule.nodes().len()).collect();
    let weights: Vec<f64> = rule.nodes().iter().zip(rule.weights()).map(|(r, weight)| r * weight).collect();
    let overlap =
        |i: usize, j: usize| (0..weights.len()).map(|q| weights[q] * rows[i][q] * rows[j][q]).sum::<f64>();
    let errors =
        (0..rows.len()).flat_map(|i| (0..=i).map(move |j| (overlap(i, j) - f64::from(i == j)).abs()));
    errors.fold(0.0, worse)
}

/// Finds the zeros of Q′ inside the interval by sign changes and Newton's method, and checks their heights.
fn assert_minimax(mode: Mode) {
    let (function, count) = (Radial::new(Kind::Minimax, mode).unwrap(), 30 * mode.n() as usize + 30);
    let r: Vec<f64> = (1..count).map(|i| i as f64 / count as f64).collect();
    let slopes = function.evaluate(&r, Derivative::First).unwrap();
    let turns = (1..r.len()).filter(|&i| {
        (slopes[i - 1] < 0.0) != (slopes[i] < 0.0) && (slopes[i - 1] - slopes[i]).abs() > 1e-100
    });
    let mut extrema: Vec<f64> = turns.map(|i| r[i]).collect();
    for _ in 0..4 {
        let [slope, bend] =
            [Derivative::First, Derivative::Second].map(|d| function.evaluate(&extrema, d).unwrap());
        (0..extrema.len()).for_each(|i| extrema[i] -= slope[i] / bend[i]);
    }
    assert_eq!(function.derivative(1.0, Derivative::First).unwrap(), 0.0);
    extrema.push(1.0);
    // For m = 0 the first extremum is at the centre.
    assert_eq!(extrema.len(), (mode.l() + usize::from(mode.m() > 0)).max(1), "{mode}");

    let heights = function.evaluate(&extrema, Derivative::Value).unwrap();
    let alternating = (0..heights.len()).rev().map(|k| function.peak() * if k % 2 == 0 { 1.0 } else { -1.0 });
    assert!(largest_difference(&heights, &alternating.collect::<Vec<_>>()) < 1e-12, "{mode}");
    let phases: Vec<f64> = r.iter().step_by(7).map(|&r| function.phase(r).unwrap()).collect();
    assert!(phases.is_sorted(), "{mode}");
}

fn assert_every_mode(max_n: u32) {
    let table = Table::built_in(max_n, &Monitor::default()).unwrap();
    let audit = table.to_decimal().unwrap().audit(&"1e-12".parse().unwrap(), &Monitor::default()).unwrap();
    assert!(audit.passed(), "{audit:?}");
    let check_chain = |m: u32| {
        let modes: Vec<Mode> = (m..=max_n).step_by(2).map(|n| mode(n, m as i32)).collect();
        modes.iter().copied().for_each(assert_minimax);
        orthonormality_error(&Basis::from_modes(Kind::Minimax, &modes, &Monitor::default()).unwrap())
    };
    let error = (0..=max_n).into_par_iter().map(check_chain).reduce(|| 0.0, worse);
    println!(
        "{} radial functions to n = {max_n} are minimax, and orthonormal to {error:.1e}",
        table.entries().len()
    );
    assert!(error < if max_n < 30 { 1e-13 } else { 1e-12 });
}

#[test]
fn every_mode_of_the_paper_is_orthonormal_and_minimax() {
    assert_every_mode(29);
}

#[test]
fn every_mode_to_order_100_is_orthonormal_and_minimax() {
    assert_every_mode(100);
}

#[test]
#[ignore = "long; run by `cargo xtask sweep`"]
fn every_mode_to_order_200_is_orthonormal_and_minimax() {
    assert_every_mode(200);
}

#[test]
fn zernike_polynomials_stay_orthonormal_to_order_200() {
    for m in [0, 1, 2, 57, 100, 198] {
        let modes: Vec<Mode> = (m..=200).step_by(2).map(|n| mode(n, m as i32)).collect();
        assert!(
            orthonormality_error(&Basis::from_modes(Kind::Zernike, &modes, &Monitor::default()).unwrap())
                < 1e-12
        );
    }
}

#[test]
fn continued_values_match_an_independent_solver() {
    let text = std::fs::read_to_string(data("continued-values.csv")).unwrap();
    assert_eq!(text.lines().count(), 55);
    for line in text.lines().skip(1) {
        let fields: Vec<f64> = line.split(',').map(|field| field.parse().unwrap()).collect();
        let function = Radial::new(Kind::Minimax, mode(fields[0] as u32, fields[1] as i32)).unwrap();
        assert_eq!(function.entry().unwrap().form(), PhaseForm::Exponential);
        assert!((function.value(fields[2]).unwrap() - fields[3]).abs() <= 1e-9, "{line}");
    }
}

#[test]
fn a_mode_does_not_depend_on_how_it_was_asked_for() {
    let solve = |max_n, chains, threads| {
        let mut options = SolveOptions::default();
        options.chains = chains;
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| Table::solve_with(max_n, &options).unwrap())
    };
    let whole = solve(50, None, 3);
    for part in [solve(29, None, 1), solve(41, Some(vec![30, 7]), 1)] {
        assert!(part.entries().iter().all(|entry| whole.get(entry.mode()) == Some(entry)));
    }
    // The cache starts from the embedded table instead, and is filled in two steps.
    Basis::new(Kind::Minimax, 37).unwrap();
    let errors = circle_tests::published::compare(&Table::built_in(50, &Monitor::default()).unwrap(), &whole);
    assert!(errors.value.error < 1e-10, "{errors:?}");
}
