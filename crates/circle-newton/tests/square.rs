//! Classic square systems, and every way for the solver to stop.

use std::f64::consts::TAU;
use std::ops::ControlFlow;

use circle_newton::{Options, Problem, Real, StepLimit, Termination, check_jacobian, solve, solve_observed};
use num_rational::BigRational;
use num_traits::{FromPrimitive, Signed};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

struct System<F, J> {
    size: usize,
    residual: F,
    jacobian: J,
    limit: StepLimit,
}

fn system<T, F: Fn(&[T]) -> Vec<T>, J: Fn(&[T]) -> Vec<T>>(
    size: usize,
    residual: F,
    jacobian: J,
) -> System<F, J> {
    System { size, residual, jacobian, limit: StepLimit::Accept }
}

impl<T: Real, F: Fn(&[T]) -> Vec<T>, J: Fn(&[T]) -> Vec<T>> Problem<T> for System<F, J> {
    fn equations(&self) -> usize {
        self.size
    }
    fn residual(&mut self, x: &[T], out: &mut [T]) {
        out.clone_from_slice(&(self.residual)(x));
    }
    fn jacobian(&mut self, x: &[T], out: &mut [T]) {
        out.clone_from_slice(&(self.jacobian)(x));
    }
    fn limit_step(&mut self, _: &[T], _: &[T], _: &T) -> StepLimit {
        self.limit
    }
}

fn assert_root(mut problem: impl Problem<f64>, start: &[f64], root: &[f64], tolerance: f64) {
    assert!(check_jacobian(&mut problem, start, &1e-6).relative_error < 1e-7);
    let report = solve(&mut problem, start.to_vec(), &Options::new(1e-10));
    assert_eq!(report.termination, Termination::Converged);
    for (found, expected) in report.x.iter().zip(root) {
        assert!((found - expected).abs() <= tolerance * expected.abs().max(1.0), "{report:?}");
    }
}

fn rosenbrock() -> impl Problem<f64> {
    system(
        2,
        |x: &[f64]| vec![10.0 * (x[1] - x[0] * x[0]), 1.0 - x[0]],
        |x| vec![-20.0 * x[0], 10.0, -1.0, 0.0],
    )
}

fn stop(mut problem: impl Problem<f64>, start: &[f64]) -> Termination {
    solve(&mut problem, start.to_vec(), &Options::new(1e-10)).termination
}

#[test]
fn rosenbrock_valley() {
    assert_root(rosenbrock(), &[-1.2, 1.0], &[1.0, 1.0], 4.0 * f64::EPSILON);
}

#[test]
fn helical_valley() {
    let turn = |x: &[f64]| (x[1] / x[0]).atan() / TAU + if x[0] < 0.0 { 0.5 } else { 0.0 };
    let residual = |x: &[f64]| vec![10.0 * (x[2] - 10.0 * turn(x)), 10.0 * (x[0].hypot(x[1]) - 1.0), x[2]];
    let jacobian = |x: &[f64]| {
        let r = x[0].hypot(x[1]);
        let twist = 100.0 / (TAU * r * r);
        vec![twist * x[1], -twist * x[0], 10.0, 10.0 * x[0] / r, 10.0 * x[1] / r, 0.0, 0.0, 0.0, 1.0]
    };
    assert_root(system(3, residual, jacobian), &[-1.0, 0.0, 0.0], &[1.0, 0.0, 0.0], 4.0 * f64::EPSILON);
}

#[test]
fn backtracking_rescues_starts_from_which_plain_newton_fails() {
    let arctangent = system(1, |x: &[f64]| vec![x[0].atan()], |x| vec![1.0 / (1.0 + x[0] * x[0])]);
    assert_root(arctangent, &[10.0], &[0.0], f64::EPSILON);
    let logarithm = system(1, |x: &[f64]| vec![x[0].ln()], |x| vec![1.0 / x[0]]);
    assert_root(logarithm, &[20.0], &[1.0], f64::EPSILON);
}

#[test]
fn units_do_not_look_like_singularity() {
    let residual = |x: &[f64]| vec![1e-200 * (x[0] + 1e30 * x[1] - 3.0), 1e100 * (x[0] - 1e30 * x[1] - 1.0)];
    let mut problem = system(2, residual, |_| vec![1e-200, 1e-170, 1e100, -1e130]);
    let report = solve(&mut problem, vec![0.0, 0.0], &Options::new(1e-10));
    assert_eq!(report.termination, Termination::Converged);
    assert!((report.x[0] - 2.0).abs() < 1e-15 && (report.x[1] * 1e30 - 1.0).abs() < 1e-15);
}

#[test]
fn convergence_stays_quadratic_far_beyond_f64() {
    let integer = |n| BigRational::from_i32(n).unwrap();
    // Rounding keeps the fractions short.
    let grain = integer(2).pow(200);
    let round = |value: BigRational| (value * &grain).round() / &grain;
    let residual =
        |x: &[BigRational]| vec![round(&x[0] * &x[0] - integer(2)), round(&x[0] * &x[1] - integer(1))];
    let jacobian = |x: &[BigRational]| vec![&x[0] * integer(2), integer(0), x[1].clone(), x[0].clone()];
    let mut problem = system(2, residual, jacobian);
    let report = solve(&mut problem, vec![integer(1), integer(1)], &Options::new(integer(10).pow(-20)));
    assert_eq!(report.termination, Termination::Converged);
    assert!(report.iterations <= 7);
    assert!((&report.x[1] * &report.x[1] * integer(2) - integer(1)).abs() < integer(10).pow(-40));
}

#[test]
fn every_failure_has_its_reason() {
    let parallel = system(2, |x: &[f64]| vec![x[0] + x[1], x[0] + x[1] - 1.0], |_| vec![1.0; 4]);
    assert_eq!(stop(parallel, &[0.0, 0.0]), Termination::Singular);
    let rootless = || system(1, |x: &[f64]| vec![x[0] * x[0] + 1.0], |x| vec![2.0 * x[0]]);
    assert_eq!(stop(rootless(), &[0.0]), Termination::Singular);
    assert_eq!(stop(rootless(), &[0.7]), Termination::Stalled);
    assert_eq!(stop(rootless(), &[f64::NAN]), Termination::NonFinite);
    assert_eq!(stop(rootless(), &[1.0, 2.0]), Termination::WrongShape);
    assert_eq!(stop(System { limit: StepLimit::Reject, ..rootless() }, &[1.0]), Termination::Rejected);
    assert_eq!(
        stop(System { limit: StepLimit::Shorten(f64::NAN), ..rootless() }, &[1.0]),
        Termination::Rejected
    );
    assert_eq!(stop(system(1, |x: &[f64]| x.to_vec(), |_| vec![f64::NAN]), &[1.0]), Termination::NonFinite);
    let decay = system(1, |x: &[f64]| vec![x[0].exp()], |x| vec![x[0].exp()]);
    assert_eq!(stop(decay, &[0.0]), Termination::IterationLimit);
    assert_eq!(stop(system(0, |_: &[f64]| vec![], |_| vec![]), &[]), Termination::Converged);
}

#[test]
fn the_observer_sees_shortened_steps_and_can_stop() {
    let line = system(1, |x: &[f64]| vec![x[0] - 8.0], |_| vec![1.0]);
    let mut seen = Vec::new();
    let mut problem = System { limit: StepLimit::Shorten(0.5), ..line };
    let report = solve_observed(&mut problem, vec![0.0], &Options::new(1e-10), |step| {
        seen.push((step.x[0], *step.step_size, step.fraction));
        if step.number < 2 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    });
    assert_eq!(seen, [(4.0, 8.0, 0.5), (6.0, 4.0, 0.5)]);
    assert_eq!((report.termination, report.residual), (Termination::Interrupted, vec![-2.0]));
}

#[test]
fn the_jacobian_check_points_at_the_wrong_entry() {
    let residual = |x: &[f64]| vec![x[0] * x[1], x[0].sin()];
    let worst =
        check_jacobian(&mut system(2, residual, |x| vec![x[1], x[0], x[0].sin(), 0.0]), &[0.3, 2.0], &1e-5);
    assert_eq!((worst.equation, worst.unknown), (1, 0));
    assert!(worst.relative_error > 0.5);
    let worst = check_jacobian(&mut system(2, residual, |_| vec![f64::NAN; 4]), &[0.3, 2.0], &1e-5);
    assert_eq!(worst.relative_error, f64::INFINITY);
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(2), failure_persistence: None, ..ProptestConfig::default()
    })]

    /// A discrete −y″ + y³ = b is monotone, so it has one root, which b is made to fit.
    #[test]
    fn a_planted_root_is_found_from_anywhere(pairs in prop::collection::vec((-3.0..3.0, -30.0..30.0), 1..20)) {
        let (root, start): (Vec<f64>, Vec<f64>) = pairs.into_iter().unzip();
        let n = root.len();
        let operator = |x: &[f64], i: usize| {
            2.0 * x[i] + x[i].powi(3) - x.get(i + 1).unwrap_or(&0.0) - x.get(i.wrapping_sub(1)).unwrap_or(&0.0)
        };
        let residual = |x: &[f64]| (0..n).map(|i| operator(x, i) - operator(&root, i)).collect();
        let entry = |x: &[f64], i: usize, k: usize| match i.abs_diff(k) {
            0 => 2.0 + 3.0 * x[i] * x[i],
            1 => -1.0,
            _ => 0.0,
        };
        let jacobian = |x: &[f64]| (0..n * n).map(|at| entry(x, at / n, at % n)).collect();
        assert_root(system(n, residual, jacobian), &start, &root, 16.0 * n as f64 * f64::EPSILON);
    }
}
