//! Nearest points of quadrics, which have closed forms.

use circle_newton::{Curvature, MinimumNormOptions, Problem, Report, Termination, minimum_norm};
use num_rational::BigRational;
use num_traits::Signed;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// Σ_k (square_k x_k² + linear_k x_k) + constant = 0.
#[derive(Clone)]
struct Quadric {
    square: Vec<f64>,
    linear: Vec<f64>,
    constant: f64,
}

fn plane(normal: &[f64], offset: f64) -> Quadric {
    Quadric { square: vec![0.0; normal.len()], linear: normal.to_vec(), constant: -offset }
}

fn sphere(center: &[f64], radius: f64) -> Quadric {
    let constant = center.iter().map(|c| c * c).sum::<f64>() - radius * radius;
    Quadric { square: vec![1.0; center.len()], linear: center.iter().map(|c| -2.0 * c).collect(), constant }
}

fn ellipse() -> Quadric {
    Quadric { square: vec![0.25, 1.0], linear: vec![0.0; 2], constant: -1.0 }
}

struct Intersection(Vec<Quadric>);

impl Problem<f64> for Intersection {
    fn equations(&self) -> usize {
        self.0.len()
    }
    fn residual(&mut self, x: &[f64], out: &mut [f64]) {
        for (out, q) in out.iter_mut().zip(&self.0) {
            *out = q.constant + (0..x.len()).map(|k| (q.square[k] * x[k] + q.linear[k]) * x[k]).sum::<f64>();
        }
    }
    fn jacobian(&mut self, x: &[f64], out: &mut [f64]) {
        for (row, q) in out.chunks_mut(x.len()).zip(&self.0) {
            (0..x.len()).for_each(|k| row[k] = 2.0 * q.square[k] * x[k] + q.linear[k]);
        }
    }
}

impl Curvature<f64> for Intersection {
    fn weighted_hessian(&mut self, x: &[f64], weights: &[f64], out: &mut [f64]) {
        out.fill(0.0);
        for k in 0..x.len() {
            out[k * (x.len() + 1)] = self.0.iter().zip(weights).map(|(q, w)| 2.0 * w * q.square[k]).sum();
        }
    }
}

fn nearest(quadrics: &[Quadric], start: &[f64]) -> Report<f64> {
    minimum_norm(&mut Intersection(quadrics.to_vec()), start.to_vec(), &MinimumNormOptions::new(1e-9))
}

fn assert_nearest(quadrics: &[Quadric], start: &[f64], expected: &[f64]) {
    let report = nearest(quadrics, start);
    assert_eq!(report.termination, Termination::Converged);
    let close = |(found, expected): (&f64, &f64)| (found - expected).abs() <= 64.0 * f64::EPSILON;
    assert!(report.x.iter().zip(expected).all(close), "{report:?}");
}

#[test]
fn linear_constraints_give_the_pseudo_inverse_solution() {
    let planes = [plane(&[1.0, 1.0, 0.0], 1.0), plane(&[0.0, 1.0, 1.0], 1.0)];
    assert_nearest(&planes, &[5.0, -3.0, 2.0], &[1.0 / 3.0, 2.0 / 3.0, 1.0 / 3.0]);
}

#[test]
fn a_plane_cuts_a_sphere() {
    let circle = [sphere(&[3.0, 0.0, 1.0], 2.0), plane(&[0.0, 0.0, 1.0], 1.0)];
    assert_nearest(&circle, &[2.0, 2.0, 0.0], &[1.0, 0.0, 1.0]);
}

#[test]
fn no_constraints_and_no_freedom_are_both_allowed() {
    assert_nearest(&[], &[1.0, 2.0], &[0.0, 0.0]);
    assert_nearest(&[plane(&[1.0, 1.0], 3.0), plane(&[1.0, -1.0], 1.0)], &[0.0, 0.0], &[2.0, 1.0]);
}

#[test]
fn a_maximum_is_left_behind_or_reported() {
    assert_nearest(&[ellipse()], &[2.0, 1e-3], &[0.0, 1.0]);
    assert_eq!(nearest(&[ellipse()], &[2.0, 0.0]).termination, Termination::NotAMinimum);
}

#[test]
fn exact_arithmetic_comes_to_an_end() {
    fn integer(n: i32) -> BigRational {
        BigRational::from_integer(n.into())
    }
    struct Third;
    impl Problem<BigRational> for Third {
        fn equations(&self) -> usize {
            1
        }
        fn residual(&mut self, x: &[BigRational], out: &mut [BigRational]) {
            out[0] = &x[0] * integer(3) - integer(1);
        }
        fn jacobian(&mut self, _: &[BigRational], out: &mut [BigRational]) {
            out[0] = integer(3);
        }
    }
    impl Curvature<BigRational> for Third {
        fn weighted_hessian(&mut self, _: &[BigRational], _: &[BigRational], out: &mut [BigRational]) {
            out[0] = integer(0);
        }
    }
    let tolerance = integer(10).pow(-30);
    let report = minimum_norm(&mut Third, vec![integer(0)], &MinimumNormOptions::new(tolerance.clone()));
    assert_eq!(report.termination, Termination::Converged);
    assert!((&report.x[0] - integer(3).recip()).abs() < tolerance);
}

#[test]
fn bad_problems_are_named() {
    let line = plane(&[1.0, 2.0], 1.0);
    assert_eq!(nearest(&[line.clone(), line.clone()], &[1.0, 1.0]).termination, Termination::Singular);
    assert_eq!(nearest(&vec![line.clone(); 3], &[1.0, 1.0]).termination, Termination::WrongShape);
    assert_eq!(nearest(&[line], &[f64::INFINITY, 1.0]).termination, Termination::NonFinite);
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(3), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn the_nearest_point_of_a_sphere_lies_toward_its_center(
        pairs in prop::collection::vec((0.5..1.5, -0.2..0.2), 2..12),
        share in 0.4..0.9,
    ) {
        let center: Vec<f64> = pairs.iter().map(|pair| pair.0).collect();
        let radius = share * center.iter().map(|c| c * c).sum::<f64>().sqrt();
        let start: Vec<f64> = pairs.iter().map(|pair| pair.1).collect();
        let expected: Vec<f64> = center.iter().map(|c| c * (1.0 - share)).collect();
        assert_nearest(&[sphere(&center, radius)], &start, &expected);
    }
}
