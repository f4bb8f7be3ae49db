//! The paper's printed table, and how far one table is from another.

use std::fmt;

use circle_basis::{Decimal, Derivative, Entry, Mode, Table};
use circle_fresnel::{F64, Scalar};

use crate::{data, largest_difference, worse};

/// The table as printed.
pub fn table() -> Table<Decimal> {
    circle_io::read_table(data("paper-table.txt")).unwrap()
}

/// The largest value of some error, and the mode that has it.
#[derive(Clone, Copy, Debug)]
pub struct Worst {
    /// The error.
    pub error: f64,
    /// The mode.
    pub mode: Mode,
}

impl fmt::Display for Worst {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{:.2e} at {}", self.error, self.mode)
    }
}

/// The errors of a table.
#[derive(Debug)]
pub struct Comparison {
    /// Of α, relative to itself.
    pub alpha: Worst,
    /// Of α, relative to the mode's largest.
    pub scaled_alpha: Worst,
    /// Of N, relative.
    pub amplitude: Worst,
    /// Of Q, absolute, on 1001 radii.
    pub value: Worst,
}

impl Comparison {
    /// The errors with their descriptions.
    pub fn named(&self) -> [(&'static str, Worst); 4] {
        [
            ("α, relative to itself", self.alpha),
            ("α, relative to the mode's largest", self.scaled_alpha),
            ("N, relative", self.amplitude),
            ("Q, absolute", self.value),
        ]
    }
}

/// Compares every entry of `table` with the same one of `exact`.
pub fn compare(table: &Table, exact: &Table) -> Comparison {
    let worst = |error: &dyn Fn(&Entry, &Entry) -> f64| {
        let each = table.entries().iter().map(|entry| Worst {
            error: worse(error(entry, exact.get(entry.mode()).unwrap()), 0.0),
            mode: entry.mode(),
        });
        each.max_by(|a, b| a.error.total_cmp(&b.error)).unwrap()
    };
    let values = |entry: &Entry| -> Vec<f64> {
        (0..=1000)
            .map(|i| entry.evaluate(F64, &(f64::from(i) / 1000.0), Derivative::Value).unwrap())
            .collect()
    };
    Comparison {
        alpha: worst(&|a, b| {
            a.alpha().iter().zip(b.alpha()).map(|(a, b)| (a / b - 1.0).abs()).fold(0.0, worse)
        }),
        scaled_alpha: worst(&|a, b| {
            largest_difference(a.alpha(), b.alpha()) / f64::max_norm(b.alpha()).max(1.0)
        }),
        amplitude: worst(&|a, b| (a.amplitude() / b.amplitude() - 1.0).abs()),
        value: worst(&|a, b| largest_difference(&values(a), &values(b))),
    }
}
