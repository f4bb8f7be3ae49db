#![doc = include_str!("../README.md")]

mod arithmetic;
mod monomial;
mod polynomial;
mod sign;

pub use polynomial::{Bernstein, Coefficient, DegreeTooLow};
pub use sign::Verdict;
