//! What the cross-crate tests and the tasks of `xtask` share. Everything here panics on failure.

#[cfg(feature = "rug")]
pub mod accuracy;
pub mod golden;
pub mod published;

use std::path::{Path, PathBuf};

use circle_basis::{Decimal, Mode, Table};

/// A file of `tests/data`.
pub fn data(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("data").join(name)
}

/// The mode (n, m).
pub fn mode(n: u32, m: i32) -> Mode {
    Mode::new(n, m).unwrap()
}

/// The larger of two errors, where NaN is larger than anything.
pub fn worse(a: f64, b: f64) -> f64 {
    if a.is_nan() || b.is_nan() { f64::INFINITY } else { a.max(b) }
}

/// The largest difference between two lists of one length. Infinite if there is a NaN.
pub fn largest_difference(a: &[f64], b: &[f64]) -> f64 {
    assert_eq!(a.len(), b.len());
    a.iter().zip(b).map(|(a, b)| (a - b).abs()).fold(0.0, worse)
}

/// `count` + 1 radii from 0 to 1, crowded toward both ends.
pub fn radii(count: u32) -> Vec<f64> {
    (0..=count)
        .map(|i| (std::f64::consts::FRAC_PI_2 * f64::from(i) / f64::from(count)).sin().powi(2))
        .collect()
}

/// A table in the paper's format.
pub fn paper_text(table: &Table<Decimal>) -> String {
    let mut bytes = Vec::new();
    circle_io::write_table(&mut bytes, table, circle_io::TableFormat::Paper).unwrap();
    String::from_utf8(bytes).unwrap()
}
