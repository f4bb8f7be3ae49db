//! The zeros of y(t) = P_n(1 − 2t), and their weights 1 / (t (1 − t) y′²).
//!
//! The recurrence runs on the differences P_k − P_{k−1}, which keeps the relative accuracy of the small nodes
//! and weights. One run, at a guess, gives y and y′. Legendre's equation
//!
//! t (1 − t) y″ + (1 − 2t) y′ + n (n + 1) y = 0
//!
//! gives the rest of the Taylor series there, and Newton's method on that short series finds the zero. So the
//! O(n²) part is done once, whatever the precision.

use std::f64::consts::PI;

use crate::{Backend, F64, Scalar};

/// The nodes in (0, ½], rising, each with its weight.
pub(crate) fn legendre_nodes<B: Backend>(backend: B, count: usize) -> Vec<(B::Scalar, B::Scalar)> {
    let angle = |k: usize| PI * (4 * k + 3) as f64 / (4 * count + 2) as f64;
    let asymptotic: Vec<f64> = (0..count.div_ceil(2)).map(|k| (angle(k) / 2.0).sin().powi(2)).collect();
    let guesses: Vec<f64> = polish(F64, count, &asymptotic).into_iter().map(|(node, _)| node).collect();
    polish(backend, count, &guesses)
}

fn polish<B: Backend<Scalar = T>, T: Scalar>(backend: B, count: usize, guesses: &[f64]) -> Vec<(T, T)> {
    let short = |value: usize| T::from(value as f64);
    let doubled: Vec<T> = guesses.iter().map(|guess| T::from(2.0 * guess)).collect();
    // P_k, and k (P_k − P_{k−1}).
    let mut values = vec![backend.number(1); guesses.len()];
    let mut differences = vec![backend.number(0); guesses.len()];
    for k in 0..count {
        let (odd, next) = (short(2 * k + 1), short(k + 1));
        for ((value, difference), doubled) in values.iter_mut().zip(&mut differences).zip(&doubled) {
            *difference -= value.clone() * doubled * &odd;
            *value += difference.clone() / &next;
        }
    }

    let solve = |((guess, value), difference): ((&f64, T), T)| {
        let t = backend.number(*guess);
        let (spread, tilt) = ((T::one() - &t) * &t, T::one() - &t - &t);
        let slope = (difference / short(2) - value.clone() * &t * short(count)) / &spread;
        // From an `f64` zero each term gains over 32 bits; twelve suffice from the asymptotic guess.
        let mut series = vec![value, slope];
        for j in 0..(backend.bits() as usize / 32 + 2).max(12).min(count - 1) {
            let rest = series[j + 1].clone() * &tilt * short((j + 1) * (j + 1))
                + series[j].clone() * short(count * (count + 1) - j * (j + 1));
            series.push(-rest / &spread / short((j + 1) * (j + 2)));
        }
        let mut offset = backend.number(0);
        for _ in 0..backend.bits().ilog2() {
            let (value, slope) = value_and_slope(&series, &offset);
            offset -= value / slope;
        }
        let (node, slope) = (t + &offset, value_and_slope(&series, &offset).1);
        let weight = T::one() / ((T::one() - &node) * &node * &slope * &slope);
        (node, weight)
    };
    guesses.iter().zip(values).zip(differences).map(solve).collect()
}

fn value_and_slope<T: Scalar>(series: &[T], x: &T) -> (T, T) {
    series.iter().rev().fold((T::zero(), T::zero()), |(value, slope), term| {
        let slope = slope * x + &value;
        (value * x + term, slope)
    })
}
