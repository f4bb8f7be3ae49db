//! Map files, through the public interface.

#[path = "../common/mod.rs"]
mod common;
mod fits;
mod foreign;
mod instruments;
mod mutations;
mod numpy;
mod output;
mod public_maps;
mod support;
mod text;
mod writing;
