//! Q = N sin θ, with θ in half turns so that reducing it is exact.

use std::f64::consts::PI;

use circle_bernstein::Bernstein;
use circle_fresnel::vector::Lanes;

use super::powers::{Jet, Powers};
use crate::{Entry, PhaseForm, chebyshev};

/// An entry, with its reduced phase P laid out for evaluation.
pub(crate) struct Minimax {
    pub(crate) entry: Entry,
    reduced: Reduced,
}

enum Reduced {
    One,
    /// The Bernstein coefficients of P, P′ and P″, times their binomials.
    Polynomial([Vec<f64>; 3]),
    /// Chebyshev series of g / (x − 1), which keeps g exact at the rim, and of dg/dx and d²g/dx².
    Exponential([Vec<f64>; 3]),
}

impl Minimax {
    pub(crate) fn new(entry: Entry) -> Self {
        let reduced = if entry.form() == PhaseForm::Exponential {
            let series = entry.exponent_series();
            let slope = chebyshev::derivative(&series);
            let bend = chebyshev::derivative(&slope);
            Reduced::Exponential([chebyshev::divided_at_one(&series), slope, bend])
        } else if entry.alpha().iter().all(|&alpha| alpha == 1.0) {
            Reduced::One
        } else {
            let p = Bernstein::new(entry.alpha().to_vec());
            Reduced::Polynomial([p.clone(), p.derivative(), p.derivative().derivative()].map(with_binomials))
        };
        Self { entry, reduced }
    }

    /// P and its derivatives by u.
    #[inline(always)]
    fn reduced<V: Lanes, const ORDER: usize>(&self, u: V) -> Jet<V> {
        let mut jet = [u.splat(1.0), u.splat(0.0), u.splat(0.0)];
        match &self.reduced {
            Reduced::One => {}
            Reduced::Polynomial(scaled) => {
                for order in 0..=ORDER {
                    jet[order] = bernstein(&scaled[order], u);
                }
            }
            Reduced::Exponential(series) => {
                let x = u + u - u.splat(1.0);
                for order in 0..=ORDER {
                    jet[order] = chebyshev::evaluate_lanes(&series[order], x);
                }
                let p = (jet[0] * (x - u.splat(1.0))).bounded_exp();
                jet = [p, u.splat(2.0) * p * jet[1], u.splat(4.0) * p * jet[1].fused(jet[1], jet[2])];
            }
        }
        jet
    }

    /// The reduced phase and the phase in radians, at one radius.
    pub(crate) fn phases(&self, r: f64) -> (f64, f64) {
        let (reduced, mode) = (self.reduced::<f64, 0>(r * r), self.entry.mode());
        (reduced[0], Powers::new::<0>(r, mode.phase_power()).times::<0>(reduced)[0] * mode.half_turns() * PI)
    }

    /// Q and its derivatives by r.
    #[inline(always)]
    pub(super) fn jet<V: Lanes, const ORDER: usize>(&self, powers: &Powers<V>) -> Jet<V> {
        let (mode, r) = (self.entry.mode(), powers.r);
        let [phase, slope, bend] = powers.times::<ORDER>(self.reduced::<V, ORDER>(powers.u));
        let (half_turns, amplitude) = (phase * r.splat(mode.half_turns()), r.splat(*self.entry.amplitude()));
        let value = amplitude * if mode.m() == 0 { half_turns.cos_pi() } else { half_turns.sin_pi() };
        if ORDER == 0 {
            return [value; 3];
        }
        let by_phase =
            amplitude * if mode.m() == 0 { r.splat(0.0) - half_turns.sin_pi() } else { half_turns.cos_pi() };
        let rim = r.splat(mode.half_turns() * PI);
        let (slope, bend) = (slope * rim, bend * rim);
        [value, by_phase * slope, by_phase * bend - value * slope * slope]
    }
}

fn with_binomials(polynomial: Bernstein<f64>) -> Vec<f64> {
    let (degree, mut binomial) = (polynomial.degree(), 1.0);
    let scale = |(i, coefficient): (usize, f64)| {
        let scaled = coefficient * binomial;
        binomial = binomial * (degree - i) as f64 / (i + 1) as f64;
        scaled
    };
    polynomial.into_coefficients().into_iter().enumerate().map(scale).collect()
}

/// Σ c_i uⁱ (1 − u)ˡ⁻ⁱ by Horner's rule in 1 − u: as stable as de Casteljau's algorithm, in linear time.
#[inline(always)]
fn bernstein<V: Lanes>(scaled: &[f64], u: V) -> V {
    let complement = u.splat(1.0) - u;
    let (mut sum, mut power) = (u.splat(scaled[0]), u);
    for &coefficient in &scaled[1..] {
        sum = sum.fused(complement, power * u.splat(coefficient));
        power = power * u;
    }
    sum
}
