//! The files that go with the data: masks and weights.

use std::path::Path;

use circle_fit::{Map, Points};
use circle_io::{Content, ReadOptions, TextLayout, Warning, read_map};

use super::warn;
use crate::error::{Error, InFile};

/// Zeros in the corners are nothing to warn of here.
fn read(path: &Path, layout: TextLayout, shape: Option<(usize, usize)>) -> Result<Content, Error> {
    let mut options = ReadOptions::default();
    options.shape = shape;
    let file = match read_map(path, &options) {
        Ok(file) if matches!(file.content, Content::Points(_)) == (layout == TextLayout::Points) => file,
        // Text of three columns can be either; here it must be what the data are.
        first => {
            options.layout = Some(layout);
            read_map(path, &options).or(first)?
        }
    };
    file.warnings
        .iter()
        .filter(|warning| !matches!(warning, Warning::ZeroCorners))
        .for_each(|warning| warn(path, warning));
    Ok(file.content)
}

pub(super) fn map(path: &Path, shape: Option<(usize, usize)>) -> Result<Map, Error> {
    match read(path, TextLayout::Matrix, shape)? {
        Content::Map(map) => Ok(map),
        _ => Err(Error::Unsuitable("a mask or weights must be a single map")).in_file(path),
    }
}

pub(super) fn point_weights(path: &Path, points: &Points) -> Result<Points, Error> {
    match read(path, TextLayout::Points, None)? {
        Content::Points(weights) if weights.x() == points.x() && weights.y() == points.y() => Ok(weights),
        _ => Err(Error::Unsuitable("weights for points must be x,y,w lines with the same x and y"))
            .in_file(path),
    }
}
