//! A Jacobian against central differences.

use crate::vector::{approximate, max_norm};
use crate::{Problem, Real};

/// The entry of a Jacobian that is furthest from its finite difference.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct JacobianError {
    /// Its row.
    pub equation: usize,
    /// Its column.
    pub unknown: usize,
    /// The discrepancy, relative to the largest magnitude in the row. Infinite if either value is NaN.
    pub relative_error: f64,
}

/// Compares the Jacobian at `x` with (F(x + h e_k) − F(x − h e_k)) / 2h.
///
/// With h near ∛ε times the scale of x, a correct Jacobian shows an error near ε^⅔: 10⁻¹⁰ in `f64`.
pub fn check_jacobian<T: Real>(problem: &mut impl Problem<T>, x: &[T], h: &T) -> JacobianError {
    let (equations, unknowns) = (problem.equations(), x.len());
    let mut analytic = vec![T::zero(); equations * unknowns];
    let mut numeric = analytic.clone();
    let mut ahead = vec![T::zero(); equations];
    let mut behind = ahead.clone();
    problem.residual(x, &mut ahead);
    problem.jacobian(x, &mut analytic);
    for k in 0..unknowns {
        let mut moved = x.to_vec();
        moved[k] = x[k].clone() + h;
        problem.residual(&moved, &mut ahead);
        moved[k] = x[k].clone() - h;
        problem.residual(&moved, &mut behind);
        for i in 0..equations {
            numeric[i * unknowns + k] = (ahead[i].clone() - &behind[i]) / (h.clone() + h);
        }
    }

    let mut worst = JacobianError { equation: 0, unknown: 0, relative_error: 0.0 };
    let rows = analytic.chunks(unknowns.max(1)).zip(numeric.chunks(unknowns.max(1)));
    for (equation, (analytic, numeric)) in rows.enumerate() {
        let scale = max_norm(&[analytic, numeric].concat());
        for unknown in (0..unknowns).filter(|_| !scale.is_zero()) {
            let error = approximate(&((analytic[unknown].clone() - &numeric[unknown]) / &scale)).abs();
            let relative_error = if error.is_nan() { f64::INFINITY } else { error };
            if relative_error > worst.relative_error {
                worst = JacobianError { equation, unknown, relative_error };
            }
        }
    }
    worst
}
