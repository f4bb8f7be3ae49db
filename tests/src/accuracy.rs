//! The errors of `f64` evaluation against multiple precision.

use std::ops::RangeInclusive;

use circle_basis::{Derivative, Kind, Mode, Radial, SolveOptions, Table};
use circle_fresnel::{Backend, BigFloat, Rug, Scalar};
use rayon::prelude::*;

use crate::{radii, worse};

const DERIVATIVES: [Derivative; 3] = [Derivative::Value, Derivative::First, Derivative::Second];

/// Errors over functions and radii: absolute for Q, and for a derivative relative to its largest magnitude.
#[derive(Clone, Copy, Debug, Default)]
pub struct Errors {
    /// The largest.
    pub max: f64,
    /// The mean.
    pub mean: f64,
}

/// The errors of Q, Q′ and Q″ for these orders and values of m, against a solve in multiple precision.
pub fn minimax(orders: RangeInclusive<u32>, chains: Option<&[u32]>) -> [Errors; 3] {
    let mut options = SolveOptions::default();
    options.chains = chains.map(<[u32]>::to_vec);
    let (table, backend) =
        (Table::solve_unconfirmed(*orders.end(), 20, &options).unwrap(), Rug::new(128).unwrap());
    measure(Kind::Minimax, orders, chains, |mode, order, r| {
        let entry = table.get(mode).unwrap();
        r.iter().map(|&r| entry.evaluate(backend, &r.into(), DERIVATIVES[order]).unwrap()).collect()
    })
}

/// The same for Zernike's polynomials, against their explicit sum with factorials.
pub fn zernike(orders: RangeInclusive<u32>, chains: Option<&[u32]>) -> [Errors; 3] {
    let backend = Rug::new(512).unwrap();
    let factorial = |n: u32| (1..=n).fold(backend.number(1), |product, k| product * backend.number(k));
    measure(Kind::Zernike, orders, chains, |mode, order, r| {
        let (n, l) = (mode.n(), mode.l() as u32);
        let mut monomials = vec![backend.number(0); n as usize + 1];
        for s in 0..=l {
            let size = factorial(n - s) / (factorial(s) * factorial(l - s) * factorial(n - l - s));
            monomials[(n - 2 * s) as usize] = if s % 2 == 0 { size } else { -size };
        }
        for _ in 0..order {
            monomials = monomials.into_iter().zip(0..).skip(1).map(|(a, k)| a * backend.number(k)).collect();
        }
        let horner = |r: BigFloat| monomials.iter().rev().fold(backend.number(0), |sum, a| sum * &r + a);
        r.iter().map(|&r| horner(r.into()) * backend.number(2 * n + 2).sqrt()).collect()
    })
}

fn measure(
    kind: Kind,
    orders: RangeInclusive<u32>,
    chains: Option<&[u32]>,
    exact: impl Fn(Mode, usize, &[f64]) -> Vec<BigFloat> + Sync,
) -> [Errors; 3] {
    let is_wanted = |mode: &Mode| {
        let in_chain = u32::try_from(mode.m()).is_ok_and(|m| chains.is_none_or(|chains| chains.contains(&m)));
        in_chain && orders.contains(&mode.n())
    };
    let modes: Vec<Mode> = Mode::up_to(*orders.end()).unwrap().into_iter().filter(is_wanted).collect();
    let r = radii(200);
    [0, 1, 2].map(|order| {
        let of_mode = |&mode: &Mode| {
            let (function, exact) = (Radial::new(kind, mode).unwrap(), exact(mode, order, &r));
            let scale = if order == 0 { 1.0 } else { BigFloat::max_norm(&exact).approximate().max(1.0) };
            let batch = function.evaluate(&r, DERIVATIVES[order]).unwrap();
            let error = |i: usize| {
                let single = function.derivative(r[i], DERIVATIVES[order]).unwrap();
                let off = |value: f64| (BigFloat::from(value) - &exact[i]).approximate().abs() / scale;
                worse(off(batch[i]), off(single))
            };
            (0..r.len()).map(error).collect::<Vec<_>>()
        };
        let errors: Vec<f64> = modes.par_iter().flat_map(of_mode).collect();
        Errors {
            max: errors.iter().copied().fold(0.0, worse),
            mean: errors.iter().sum::<f64>() / errors.len() as f64,
        }
    })
}
