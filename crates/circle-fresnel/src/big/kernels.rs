//! Batch kernels on MPFR numbers, which reuse their temporaries: an allocation costs as much as a product.

use rug::{Assign, Float};

use super::BigFloat;
use crate::scalar::Kernels;

/// A series of more terms than this costs more than a fresh sine and cosine.
const MAX_ROTATION_TERMS: u32 = 12;

impl Kernels for BigFloat {
    fn sines_and_cosines(phase: &[Self], sin: &mut [Self], cos: &mut [Self]) {
        for ((phase, sin), cos) in phase.iter().zip(sin).zip(cos) {
            afresh(&phase.0, &mut sin.0, &mut cos.0);
        }
    }

    /// Sums the Taylor series in the change of phase, where that is short.
    fn move_sines_and_cosines(previous: &[Self], phase: &[Self], sin: &mut [Self], cos: &mut [Self]) {
        let bits = precision(phase);
        let [mut change, mut sin_term, mut cos_term] = [(); 3].map(|()| Float::new(bits));
        for (((previous, phase), sin), cos) in previous.iter().zip(phase).zip(sin).zip(cos) {
            change.assign(&phase.0 - &previous.0);
            // Each term is smaller than the last by at least this many bits.
            let gain =
                if change.is_zero() { u32::MAX } else { (-change.get_exp().unwrap_or(0)).max(1) as u32 };
            if bits / gain > MAX_ROTATION_TERMS || sin.0.prec() != bits {
                afresh(&phase.0, &mut sin.0, &mut cos.0);
                continue;
            }
            sin_term.assign(&sin.0);
            cos_term.assign(&cos.0);
            for order in 1..=bits / gain {
                std::mem::swap(&mut sin_term, &mut cos_term);
                sin_term *= &change;
                sin_term /= order;
                cos_term *= &change;
                cos_term /= -(order as i32);
                sin.0 += &sin_term;
                cos.0 += &cos_term;
            }
        }
    }

    fn combine_rows(rows: &[Self], factors: &[Self], out: &mut [Self]) {
        let mut product = Float::new(precision(rows).max(precision(factors)));
        out.fill(Self(product.clone()));
        for (row, factor) in rows.chunks(out.len().max(1)).zip(factors) {
            for (sum, value) in out.iter_mut().zip(row) {
                product.assign(&value.0 * &factor.0);
                sum.0 += &product;
            }
        }
    }

    fn dot_rows(left: &[Self], right: &[Self], length: usize, out: &mut [Self]) {
        let mut product = Float::new(precision(left).max(precision(right)));
        let pairs = left.chunks(length).flat_map(|a| right.chunks(length).map(move |b| (a, b)));
        for ((a, b), sum) in pairs.zip(out) {
            sum.0 = Float::new(product.prec());
            for (a, b) in a.iter().zip(b) {
                product.assign(&a.0 * &b.0);
                sum.0 += &product;
            }
        }
    }
}

fn afresh(phase: &Float, sin: &mut Float, cos: &mut Float) {
    sin.set_prec(phase.prec());
    cos.set_prec(phase.prec());
    // Reducing a phase takes as many bits of π as its exponent says, which can be millions.
    if phase.get_exp().is_some_and(|exponent| exponent > f64::MAX_EXP) {
        sin.assign(f64::NAN);
        cos.assign(f64::NAN);
    } else {
        (sin, cos).assign(phase.sin_cos_ref());
    }
}

fn precision(values: &[BigFloat]) -> u32 {
    values.iter().map(|value| value.0.prec()).fold(super::number::SHORT, u32::max)
}
