//! The pictures. Each is laid out once on a [`canvas::Canvas`], which becomes SVG or PNG.

mod axes;
mod canvas;
mod chain;
mod color;
mod color_bar;
mod curves;
mod error;
mod fit;
mod label;
mod pyramid;
mod scale;
#[cfg(test)]
mod tests;

use std::path::Path;

use circle_basis::{Kind, Monitor};
use circle_fit::{Fit, Map, Points};

pub(crate) use error::PlotError;

/// The formats of a picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ImageFormat {
    Svg,
    Png,
}

impl ImageFormat {
    /// The format that the extension names, in either case.
    pub(crate) fn from_path(path: &Path) -> Result<Self, PlotError> {
        match path.extension() {
            Some(extension) if extension.eq_ignore_ascii_case("svg") => Ok(Self::Svg),
            Some(extension) if extension.eq_ignore_ascii_case("png") => Ok(Self::Png),
            _ => Err(PlotError::UnknownFormat { path: path.to_owned() }),
        }
    }
}

/// What was fitted.
#[derive(Clone, Copy, Debug)]
pub(crate) enum FitData<'a> {
    Map(&'a Map),
    Points(&'a Points),
}

/// The radial functions of one m, with Zernike's beside them if `zernike` is set.
pub(crate) fn radial(
    format: ImageFormat,
    m: u32,
    max_n: u32,
    zernike: bool,
    monitor: &Monitor,
) -> Result<Vec<u8>, PlotError> {
    curves::radial(m, max_n, zernike, monitor)?.encode(format)
}

/// The reduced phases of one m.
pub(crate) fn phase(
    format: ImageFormat,
    m: u32,
    max_n: u32,
    monitor: &Monitor,
) -> Result<Vec<u8>, PlotError> {
    curves::phase(m, max_n, monitor)?.encode(format)
}

/// The pyramid of modes, or only the modes of one |m|.
pub(crate) fn modes(
    format: ImageFormat,
    kind: Kind,
    m: Option<u32>,
    max_n: u32,
    monitor: &Monitor,
) -> Result<Vec<u8>, PlotError> {
    pyramid::draw(kind, m, max_n, monitor)?.encode(format)
}

/// Data, fit, residual and coefficients.
pub(crate) fn fit(
    format: ImageFormat,
    data: FitData<'_>,
    fit: &Fit,
    unit: Option<&str>,
    title: &str,
) -> Result<Vec<u8>, PlotError> {
    fit::draw(data, fit, unit, title)?.encode(format)
}

/// A PNG with one pixel for each of the map's: blue below zero, red above, and transparent for NaN.
pub(crate) fn map(map: &Map) -> Result<Vec<u8>, PlotError> {
    let scale = color::ColorScale::about_zero(map.values());
    canvas::Raster::new(map.columns(), map.values(), &scale).to_rgba_png()
}
