//! Evaluation in `f64`, on vectors.
//!
//! Both kinds of radial function are built on rᵖ P(r²): it is the phase of the one and the value of the
//! other. No formula divides by r, so all hold at the centre and where rᵖ underflows.

mod chain;
mod disk;
mod minimax;
mod powers;
mod tiles;
mod zernike;

pub(crate) use chain::{Chain, Radials};
pub(crate) use disk::{OnDisk, Polar, Rows, Sum};
pub(crate) use minimax::Minimax;
pub(crate) use tiles::{allocate, check_radii, in_tiles};
