#![doc = include_str!("../README.md")]

mod error;
mod input;
mod map;
mod output;
mod text;

pub use error::{Error, ErrorKind};
pub use map::{
    Content, MapFile, MapFormat, MapOutput, ReadOptions, TextLayout, Warning, read_map, write_cube,
    write_map, write_points,
};
pub use output::write_file;
