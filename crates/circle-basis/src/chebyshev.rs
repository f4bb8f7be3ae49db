//! Series Σ c_k T_k(x) on [−1, 1], as coefficients from k = 0.

use circle_fresnel::Scalar;
use circle_fresnel::vector::Lanes;

/// The series of the derivative by x.
pub(crate) fn derivative<T: Scalar>(series: &[T]) -> Vec<T> {
    let mut slope = vec![T::zero(); series.len() + 1];
    for k in (1..series.len()).rev() {
        slope[k - 1] = series[k].clone() * T::from(2.0 * k as f64) + &slope[k + 1];
    }
    slope[0] *= T::from(0.5);
    slope.truncate(series.len().max(2) - 1);
    slope
}

/// The series of (f(x) − f(1)) / (x − 1), from (T_k − 1) / (x − 1) = k + 2 Σ_{0<j<k} (k − j) T_j.
pub(crate) fn divided_at_one<T: Scalar>(series: &[T]) -> Vec<T> {
    let mut quotient = vec![T::zero(); series.len().max(2) - 1];
    let (mut tail, mut weighted_tail) = (T::zero(), T::zero());
    for k in (1..series.len()).rev() {
        tail += &series[k];
        weighted_tail += &tail;
        quotient[k - 1] = weighted_tail.clone() * T::from(if k == 1 { 1.0 } else { 2.0 });
    }
    quotient
}

/// Clenshaw's recurrence.
pub(crate) fn evaluate<T: Scalar>(series: &[T], x: &T) -> T {
    let doubled = x.clone() + x;
    let (first, second) = series
        .iter()
        .rev()
        .fold((T::zero(), T::zero()), |(b, before), c| (b.clone() * &doubled - before + c, b));
    first - second * x
}

/// Clenshaw's recurrence on vectors.
#[inline(always)]
pub(crate) fn evaluate_lanes<V: Lanes>(series: &[f64], x: V) -> V {
    let doubled = x + x;
    let (mut first, mut second) = (x.splat(0.0), x.splat(0.0));
    for &c in series.iter().rev() {
        (first, second) = (first.fused(doubled, x.splat(c) - second), first);
    }
    first - second * x
}
