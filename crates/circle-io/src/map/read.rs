//! The way from a path to a [`MapFile`] that all formats share.

use std::path::Path;

use circle_fit::Map;

use super::{Content, MapFile, MapFormat, ReadOptions, TextLayout, Warning};
use super::{code_v, detect::detect, fits, numpy, text, zygo};
use crate::error::{Error, ErrorKind, Fault};
use crate::input::Input;
use crate::text::decode;

/// Reads a map, a cube or points from a file or pipe. The content tells the format, not the extension.
///
/// Row 0 of a map is the bottom: Zygo and Code V files are flipped, and given in nm.
///
/// # Errors
///
/// If the file is foreign, damaged, ambiguous or beyond the limits, if it has an infinite value or no valid
/// one, or if it contradicts `options`.
pub fn read_map(path: impl AsRef<Path>, options: &ReadOptions) -> Result<MapFile, Error> {
    let path = path.as_ref();
    read(path, options).map_err(|fault| fault.in_file(path))
}

fn read(path: &Path, options: &ReadOptions) -> Result<MapFile, Fault> {
    if let Some((rows, columns)) = options.shape {
        Map::pixel_count(rows, columns)?;
    }
    let input = Input::open(path)?;
    let format = detect(input.head())?;
    refuse_inapplicable(options, format)?;
    let mut file = match format {
        MapFormat::ZygoBinary => zygo::read_binary(input.into_source()?, options)?,
        MapFormat::ZygoAscii => zygo::read_ascii(&decode(input.into_bytes()?)?, options)?,
        MapFormat::Fits => fits::read(input.into_source()?, options)?,
        MapFormat::Npy => numpy::read_npy(input.into_source()?, options)?,
        MapFormat::Npz => numpy::read_npz(input.into_source()?, options)?,
        MapFormat::CodeV | MapFormat::Text => {
            let content = decode(input.into_bytes()?)?;
            if let Some(header) = code_v::header_line(&content) {
                refuse_inapplicable(options, MapFormat::CodeV)?;
                code_v::read(&content, header, options)?
            } else {
                text::read(&content, options)?
            }
        }
    };

    review(&mut file, options)?;
    Ok(file)
}

/// Refuses values that are all invalid, and warns of those that were likely meant otherwise.
fn review(file: &mut MapFile, options: &ReadOptions) -> Result<(), Fault> {
    let (maps, points) = match &file.content {
        Content::Map(map) => (std::slice::from_ref(map), &[][..]),
        Content::Cube(maps) => (&maps[..], &[][..]),
        Content::Points(points) => (&[][..], points.values()),
    };
    let values = || maps.iter().flat_map(Map::values).chain(points);
    if values().all(|value| value.is_nan()) {
        return Err(ErrorKind::AllInvalid.into());
    }
    if let Some(marker) = options.invalid.filter(|marker| marker.is_finite())
        && !values().any(|value| value.is_nan())
    {
        file.warnings.push(Warning::UnusedMarker { marker });
    }
    let Some((rows, columns)) = maps.first().map(|map| (map.rows(), map.columns())) else { return Ok(()) };
    let is_array = matches!(file.format, MapFormat::Fits | MapFormat::Npy | MapFormat::Npz);
    let (short, long) = (rows.min(columns), rows.max(columns));
    if is_array && options.shape.is_none() && short <= 8 && long > 4 * short {
        file.warnings.push(Warning::NarrowArray { rows, columns });
    }
    if maps.iter().all(has_zero_corners) {
        file.warnings.push(Warning::ZeroCorners);
    }
    Ok(())
}

fn refuse_inapplicable(options: &ReadOptions, format: MapFormat) -> Result<(), Fault> {
    let refuse = |flag, scope| Err(ErrorKind::InapplicableOption { flag, scope }.into());
    if options.key.is_some() && !matches!(format, MapFormat::Npz | MapFormat::Fits) {
        return refuse("--key", "npz and FITS files");
    }
    if options.layout == Some(TextLayout::Points) && format != MapFormat::Text {
        return refuse("--layout points", "plain text");
    }
    // Readers of formats that have cubes know how many planes there are.
    match format {
        MapFormat::Fits | MapFormat::Npy | MapFormat::Npz => Ok(()),
        _ => options.confirm_plane(1),
    }
}

fn has_zero_corners(map: &Map) -> bool {
    let (values, columns) = (map.values(), map.columns());
    [0, columns - 1, values.len() - columns, values.len() - 1].iter().all(|&corner| values[corner] == 0.0)
}
