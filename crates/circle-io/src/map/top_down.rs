//! What the instrument formats share: heights in nm, stored with the top row first.

use super::marker::Marker;
use super::{Content, MapFile, MapFormat, ReadOptions, Warning};
use crate::error::{ErrorKind, Fault, Place, excerpt};
use crate::text::Line;

/// Takes `heights` as stored, and turns them so that row 0 is the bottom.
pub(super) fn into_file(
    shape: (usize, usize),
    mut heights: Vec<f64>,
    format: MapFormat,
    warnings: Vec<Warning>,
    options: &ReadOptions,
) -> Result<MapFile, Fault> {
    options.confirm_shape(shape)?;
    heights.reverse();
    heights.chunks_exact_mut(shape.1).for_each(<[f64]>::reverse);
    let map = Marker::new(options.invalid, |value| value).map(shape, heights, None)?;
    Ok(MapFile { content: Content::Map(map), unit: Some("nm".into()), format, warnings })
}

/// Reads exactly `expected` integers, however they are spread over `lines`, and turns each into a height.
pub(super) fn read_integers<'a>(
    lines: impl Iterator<Item = Line<'a>>,
    expected: usize,
    height: impl Fn(i64) -> f64,
) -> Result<Vec<f64>, Fault> {
    let mut heights = Vec::new();
    let (mut found, mut last_line) = (0, None);
    for line in lines {
        for word in line.text.split_ascii_whitespace().flat_map(split_before_minus) {
            let integer = word.parse().map_err(|_| {
                ErrorKind::NotANumber { text: excerpt(word), expected: "an integer" }
                    .at(Place::Line(line.number))
            })?;
            if found < expected {
                heights.push(height(integer));
            }
            found += 1;
            last_line = Some(Place::Line(line.number));
        }
    }
    if found == expected {
        return Ok(heights);
    }
    let fault = Fault::from(ErrorKind::WrongCount { expected, found });
    Err(last_line.into_iter().fold(fault, Fault::or_at))
}

/// In columns of fixed width, a negative number may touch the one before it.
fn split_before_minus(mut word: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let end = word.bytes().skip(1).position(|byte| byte == b'-').map_or(word.len(), |at| at + 1);
        let (number, rest) = word.split_at(end);
        word = rest;
        (!number.is_empty()).then_some(number)
    })
}

/// A factor of the height scale. With zero, every height would silently be zero.
pub(super) fn scale_factor(name: &str, value: f64, place: Place) -> Result<f64, Fault> {
    if value.is_normal() {
        return Ok(value);
    }
    Err(ErrorKind::bad_field(name, format!("{value:?}"), "finite and not zero").at(place))
}

/// Parses one word of a header line.
pub(super) fn header_field<T: std::str::FromStr>(
    name: &str,
    word: Option<&str>,
    expected: &'static str,
    line: usize,
) -> Result<T, Fault> {
    let word = word.ok_or_else(|| ErrorKind::MissingField { field: name.into() }.at(Place::Line(line)))?;
    word.parse().map_err(|_| ErrorKind::bad_field(name, format!("`{word}`"), expected).at(Place::Line(line)))
}
