//! The contents of the snapshots, which `cargo xtask regen-table` writes and the tests compare with.

use circle_basis::{Entry, Table};
use circle_fresnel::Scalar;

/// The name of the snapshot of [`rounded`].
pub const ROUNDED: &str = "table-rounded";

/// N, and α relative to the mode's largest, so coarsely that an `f64` solve on any processor gives the same.
pub fn rounded(table: &Table) -> String {
    let line = |entry: &Entry| {
        let largest = f64::max_norm(entry.alpha());
        let alpha: String = entry.alpha().iter().map(|alpha| format!(" {:.5}", alpha / largest)).collect();
        format!("{} N {:.8} alpha {largest:.4e} *{alpha}\n", entry.mode(), entry.amplitude())
    };
    table.entries().iter().filter(|entry| entry.mode().m() > 0).map(line).collect()
}

/// The names and contents of the snapshots at 30 digits: the paper's modes, and a few chains that pin down
/// the continuation.
#[cfg(feature = "rug")]
pub fn thirty_digits() -> [(&'static str, String); 2] {
    let text = |max_n: u32, chains, lowest: u32| {
        let mut options = circle_basis::SolveOptions::default();
        options.chains = chains;
        let table = Table::solve_digits(max_n, 30, &options).unwrap();
        let kept = table.entries().iter().filter(|entry| entry.mode().n() >= lowest).cloned();
        crate::paper_text(&Table::new(kept.collect()).unwrap())
    };
    [("table-30-digits", text(29, None, 0)), ("continued-30-digits", text(34, Some(vec![1, 8, 19, 30]), 30))]
}
