//! The largest eigenvalue of a positive definite matrix, from its action on vectors.

use circle_basis::{Interrupted, Tracker};
use faer::{Col, Scale};

const MAX_STEPS: usize = 80;

/// The search ends when the estimate has grown by less than this share in [`PATIENCE`] steps.
const TOLERANCE: f64 = 1e-4;
const PATIENCE: usize = 5;

/// An estimate from below, typically good to four digits. Infinite if `apply` overflows.
pub(super) fn largest_eigenvalue(
    size: usize,
    tracker: &Tracker,
    apply: impl Fn(&Col<f64>) -> Col<f64>,
) -> Result<f64, Interrupted> {
    // A fixed start with no pattern that a symmetry of the aperture could share.
    let start = Col::from_fn(size, |i| ((i + 1).pow(2) as f64).sin());
    let (mut previous, mut current) = (Col::<f64>::zeros(size), &start * Scale(start.norm_l2().recip()));
    let (mut tridiagonal, mut estimates, mut coupling) = (Vec::new(), Vec::new(), 0.0);
    loop {
        tracker.advance(0)?;
        let image = apply(&current);
        let diagonal = current.transpose() * &image;
        if !diagonal.is_finite() {
            return Ok(f64::INFINITY);
        }
        tridiagonal.push((diagonal, coupling));
        let next = image - &current * Scale(diagonal) - &previous * Scale(coupling);
        coupling = next.norm_l2();
        let estimate = largest_of_tridiagonal(&tridiagonal);
        let has_settled = estimates
            .iter()
            .nth_back(PATIENCE - 1)
            .is_some_and(|&old: &f64| estimate <= old * (1.0 + TOLERANCE));
        if has_settled || coupling <= 1e-10 * estimate || estimates.len() == MAX_STEPS {
            return Ok(estimate);
        }
        estimates.push(estimate);
        (previous, current) = (current, next * Scale(coupling.recip()));
    }
}

/// By bisection: x is above every eigenvalue when all pivots of x I − T are positive. Each row is given as
/// its diagonal entry and the one to the left of that.
fn largest_of_tridiagonal(rows: &[(f64, f64)]) -> f64 {
    let is_above = |x: f64| {
        let pivot = |last: f64, &(diagonal, left): &(f64, f64)| {
            Some(x - diagonal - left / last * left).filter(|pivot| *pivot > 0.0)
        };
        rows.iter().try_fold(1.0, pivot).is_some()
    };
    let (mut low, mut high) = (0.0, 2.0 * rows.iter().map(|row| row.0.abs() + row.1).fold(0.0, f64::max));
    for _ in 0..40 {
        let middle = (low + high) / 2.0;
        if is_above(middle) { high = middle } else { low = middle }
    }
    high
}
