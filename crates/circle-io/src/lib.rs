#![doc = include_str!("../README.md")]

mod coefficients;
mod document;
mod error;
mod input;
mod map;
mod output;
mod table;
mod text;

pub use coefficients::{CoefficientFile, CoefficientFormat, read_coefficients, write_coefficients};
pub use error::{Error, ErrorKind};
pub use map::{
    Content, MapFile, MapFormat, MapOutput, ReadOptions, TextLayout, Warning, read_map, write_cube,
    write_map, write_points,
};
pub use output::write_file;
pub use table::{TableFormat, read_table, write_table};
