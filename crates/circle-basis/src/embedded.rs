//! Written by `cargo xtask regen-table`.

type Row = (u32, i32, f64, &'static [f64], &'static [f64]);

pub(crate) static TABLE: &[Row] = &[];
