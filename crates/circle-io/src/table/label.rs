//! The names that the paper gives the coefficients of a mode.

use std::fmt;

use circle_basis::{Decimal, Entry, Mode};

use crate::document::Value;
use crate::error::Fault;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Symbol {
    Amplitude,
    Alpha,
    Beta,
    Exponent,
}

impl Symbol {
    const ALL: [Self; 4] = [Self::Amplitude, Self::Alpha, Self::Beta, Self::Exponent];

    pub(super) fn read(value: &Value) -> Result<Self, Fault> {
        let symbol = Self::ALL.into_iter().find(|symbol| symbol.letter().eq_ignore_ascii_case(&value.text));
        symbol.ok_or_else(|| value.must_be("N, B, t or g"))
    }

    pub(super) fn letter(self) -> &'static str {
        match self {
            Self::Amplitude => "N",
            Self::Alpha => "B",
            Self::Beta => "t",
            Self::Exponent => "g",
        }
    }

    /// The labels of this symbol's list in a mode with m ≥ 0.
    pub(super) fn labels(self, mode: Mode) -> impl Iterator<Item = Label> {
        let (first, step, count) = match self {
            Self::Amplitude => (0, 1, 1),
            Self::Alpha => (0, 1, mode.l() + 1),
            Self::Beta => (mode.m().unsigned_abs() as usize, 2, mode.l() + 1),
            Self::Exponent => (1, 1, mode.exponent_degree()),
        };
        (0..count).map(move |k| Label {
            symbol: self,
            index: (self != Self::Amplitude).then_some(first + step * k),
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Label {
    pub(super) symbol: Symbol,
    /// N has none.
    pub(super) index: Option<usize>,
}

/// As in the paper: `N`, `0 B`.
impl fmt::Display for Label {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(index) = self.index {
            write!(formatter, "{index} ")?;
        }
        formatter.write_str(self.symbol.letter())
    }
}

/// The numbers of an entry, in the paper's order.
pub(super) fn labelled(entry: &Entry<Decimal>) -> impl Iterator<Item = (Label, &Decimal)> {
    let lists = [std::slice::from_ref(entry.amplitude()), entry.alpha(), entry.beta(), entry.g()];
    Symbol::ALL.into_iter().zip(lists).flat_map(|(symbol, list)| symbol.labels(entry.mode()).zip(list))
}
