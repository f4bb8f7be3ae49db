//! R = rᵐ P_l(u), with P_l the Jacobi polynomial P^(0,m)(2u − 1).
//!
//! The three-term recurrence P_k = (A_k u + B_k) P_{k−1} − C_k P_{k−2} loses l² ε near both ends of [0, 1].
//! So it runs on d_k = P_k − ρ_k P_{k−1}, where ρ_k = P_k(a) / P_{k−1}(a) at the nearer end a:
//!
//! d_k = (C_k / ρ_{k−1}) d_{k−1} + A_k (u − a) P_{k−1}.

use circle_fresnel::vector::Lanes;

use super::powers::{Jet, Powers};

/// The constants of step k. At the rim ρ is 1.
#[derive(Clone, Copy)]
pub(super) struct Step {
    a: f64,
    rim_carry: f64,
    centre_carry: f64,
    centre_ratio: f64,
}

impl Step {
    pub(super) fn new(m: u32, k: usize) -> Self {
        let (m, k) = (f64::from(m), k as f64);
        let n = 2.0 * k + m;
        let shared = if k == 1.0 { 0.0 } else { (k - 1.0) * n / (k * (k + m) * (n - 2.0)) };
        Self {
            a: (n - 1.0) * n / (k * (k + m)),
            rim_carry: shared * (k + m - 1.0),
            centre_carry: -shared * (k - 1.0),
            centre_ratio: -(k + m) / k,
        }
    }
}

/// P_k and d_k with their derivatives by u.
pub(super) struct Recurrence<V> {
    pub(super) polynomial: Jet<V>,
    difference: Jet<V>,
    u: V,
    offset: V,
}

impl<V: Lanes> Recurrence<V> {
    #[inline(always)]
    pub(super) fn new(&Powers { r, u, .. }: &Powers<V>) -> Self {
        let (zero, one) = (r.splat(0.0), r.splat(1.0));
        let offset = u.if_at_most(r.splat(0.5), u, (r - one) * (r + one));
        Self { polynomial: [one, zero, zero], difference: [zero; 3], u, offset }
    }

    #[inline(always)]
    pub(super) fn advance<const ORDER: usize>(&mut self, step: &Step) {
        let (u, half) = (self.u, self.u.splat(0.5));
        let carry = u.if_at_most(half, u.splat(step.centre_carry), u.splat(step.rim_carry));
        let ratio = u.if_at_most(half, u.splat(step.centre_ratio), u.splat(1.0));
        // Highest derivative first: each needs the old value of the one below.
        for order in (0..=ORDER).rev() {
            let mut source = self.offset * self.polynomial[order];
            if order > 0 {
                source = self.polynomial[order - 1].fused(u.splat(order as f64), source);
            }
            self.difference[order] = self.difference[order].fused(carry, source * u.splat(step.a));
            self.polynomial[order] = self.polynomial[order].fused(ratio, self.difference[order]);
        }
    }
}
