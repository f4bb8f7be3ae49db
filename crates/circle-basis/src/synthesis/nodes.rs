//! Rules for ∫₀¹ r f(r) dr.
//!
//! A product of two radial functions of one m is even in r, and so an entire function of u = r². The solver
//! therefore integrates ½ ∫ f du, which needs about a third fewer Gauss nodes than the integral in r.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use circle_fresnel::{Backend, Rule, Scalar};

use crate::{Error, PAPER_ORDER};

/// Nodes as r and as u = r², and weights that include the factor r.
pub(crate) struct Nodes<T> {
    pub(crate) r: Vec<T>,
    pub(crate) u: Vec<T>,
    pub(crate) weights: Vec<T>,
}

impl<T: Scalar> Nodes<T> {
    pub(crate) fn in_radius(rule: &Rule<T>) -> Self {
        let r = rule.nodes();
        let times_r = |values: &[T]| values.iter().zip(r).map(|(value, r)| value.clone() * r).collect();
        Self { r: r.to_vec(), u: times_r(r), weights: times_r(rule.weights()) }
    }

    pub(crate) fn in_square(rule: &Rule<T>) -> Self {
        let weights = rule.weights().iter().map(|weight| weight.clone() * T::from(0.5)).collect();
        Self { r: rule.nodes().iter().map(T::sqrt).collect(), u: rule.nodes().to_vec(), weights }
    }
}

/// Gauss nodes in u that integrate products of modes up to the order `n` to `bits` bits.
///
/// The power law is fitted to the least counts that suffice, with about a tenth to spare. The continued
/// phases need more: their exponential grows faster off the real axis than a polynomial.
pub(crate) fn node_count(n: u32, bits: u32) -> usize {
    let factor = if n <= PAPER_ORDER { 0.16 } else { 0.21 };
    (factor * f64::from(n).powf(0.8) * f64::from(bits).powf(0.83)) as usize + 8
}

/// The count for `f64`, in coarse steps of whole vectors: each step costs a chain a resampling.
pub(crate) fn stepped_node_count(n: u32) -> usize {
    let needed = node_count(n, f64::MANTISSA_DIGITS);
    needed.next_multiple_of(if needed <= 256 { 32 } else { 64 })
}

type Slot<T> = Arc<OnceLock<Result<Arc<Nodes<T>>, Error>>>;

/// The Gauss rules of one run, each made once and shared by its chains.
pub(crate) struct Rules<T>(Mutex<HashMap<(u32, usize), Slot<T>>>);

impl<T: Scalar> Rules<T> {
    pub(crate) fn new() -> Self {
        Self(Mutex::default())
    }

    pub(crate) fn get<B: Backend<Scalar = T>>(
        &self,
        backend: B,
        count: usize,
    ) -> Result<Arc<Nodes<T>>, Error> {
        let mut slots = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let slot = slots.entry((backend.bits(), count)).or_default().clone();
        drop(slots);
        slot.get_or_init(|| Ok(Arc::new(Nodes::in_square(&Rule::gauss_legendre(backend, count)?)))).clone()
    }
}
