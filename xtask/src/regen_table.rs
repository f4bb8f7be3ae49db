//! The embedded table and the golden snapshots, from confirmed high-precision runs.

use std::fmt::Write;

use circle_basis::{PAPER_ORDER, SolveOptions, Table};
use circle_tests::golden;

use crate::shell::{Result, root};

/// Rounding these digits to `f64` is correct unless a number lies within 10⁻⁵⁰ of a tie.
const EMBEDDED_DIGITS: u32 = 50;

pub(crate) fn run(only_check: bool) -> Result {
    let table = Table::solve_digits(PAPER_ORDER, EMBEDDED_DIGITS, &SolveOptions::default())?.to_f64();
    let mut files = vec![("crates/circle-basis/src/embedded.rs".to_owned(), embedded(&table)?)];
    let snapshots = [(golden::ROUNDED, golden::rounded(&table))].into_iter().chain(golden::thirty_digits());
    for (name, text) in snapshots {
        files.push((
            format!("tests/snapshots/{name}.snap"),
            format!("---\nsource: xtask/src/regen_table.rs\n---\n{text}"),
        ));
    }

    let mut stale = Vec::new();
    for (name, text) in files {
        let path = root().join(&name);
        if std::fs::read_to_string(&path).is_ok_and(|old| old == text) {
            eprintln!("{name} is up to date");
        } else if only_check {
            stale.push(name);
        } else {
            std::fs::write(&path, text).map_err(|error| format!("{name}: {error}"))?;
            eprintln!("{name} is rewritten");
        }
    }
    if stale.is_empty() {
        Ok(())
    } else {
        Err(format!("stale: {}; run `cargo xtask regen-table`", stale.join(", ")).into())
    }
}

fn embedded(table: &Table) -> Result<String> {
    let mut source = String::from(
        "//! The correctly rounded coefficients of the paper's modes.
//!
//! Written by `cargo xtask regen-table`. Do not edit.

/// n, m, N, α and β.
type Row = (u32, i32, f64, &'static [f64], &'static [f64]);

#[rustfmt::skip]
#[allow(clippy::approx_constant)]
pub(crate) static TABLE: &[Row] = &[
",
    );
    for entry in table.entries() {
        let (n, m) = (entry.mode().n(), entry.mode().m());
        writeln!(
            source,
            "    ({n}, {m}, {:?}, &{:?}, &{:?}),",
            entry.amplitude(),
            entry.alpha(),
            entry.beta()
        )?;
    }
    Ok(source + "];\n")
}
