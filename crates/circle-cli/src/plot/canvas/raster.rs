//! Grids of values in the colours of the diverging palette.

use std::io::Write;

use png::{ColorType, Encoder, EncodingError};

use crate::plot::PlotError;
use crate::plot::color::{ColorScale, PALETTE};

/// Indices into the palette, top row first as in image files.
pub(in crate::plot) struct Raster {
    pub(super) width: u32,
    pub(super) height: u32,
    levels: Vec<u8>,
}

impl Raster {
    /// Takes whole rows, bottom row first. This is the one place where rows are flipped.
    pub(in crate::plot) fn new(columns: usize, values: &[f64], scale: &ColorScale) -> Self {
        let mut levels = Vec::with_capacity(values.len());
        for row in values.rchunks(columns) {
            levels.extend(row.iter().map(|&value| scale.level(value)));
        }
        Self { width: columns as u32, height: (values.len() / columns) as u32, levels }
    }

    /// Each pixel as a block, so that viewers which smooth every image still show its edges.
    pub(in crate::plot) fn magnified(&self, factor: usize) -> Self {
        let rows = self.levels.chunks(self.width as usize).flat_map(|row| std::iter::repeat_n(row, factor));
        let levels = rows.flatten().flat_map(|&level| std::iter::repeat_n(level, factor)).collect();
        Self { width: self.width * factor as u32, height: self.height * factor as u32, levels }
    }

    pub(super) fn to_rgba(&self) -> Vec<u8> {
        rgba(&self.levels)
    }

    /// A PNG with a palette: the smallest kind.
    pub(super) fn to_indexed_png(&self) -> Result<Vec<u8>, PlotError> {
        encode_png(self.width, self.height, ColorType::Indexed, self.levels.chunks(self.width as usize))
    }

    /// A PNG with an alpha channel, which is what programs that read pixels expect.
    pub(in crate::plot) fn to_rgba_png(&self) -> Result<Vec<u8>, PlotError> {
        encode_png(
            self.width,
            self.height,
            ColorType::Rgba,
            self.levels.chunks(self.width as usize).map(rgba),
        )
    }
}

fn rgba(levels: &[u8]) -> Vec<u8> {
    levels.iter().flat_map(|&level| PALETTE[usize::from(level)]).collect()
}

/// Row by row, so that a large map is never held in full colour.
pub(super) fn encode_png(
    width: u32,
    height: u32,
    color: ColorType,
    rows: impl Iterator<Item = impl AsRef<[u8]>>,
) -> Result<Vec<u8>, PlotError> {
    let mut file = Vec::new();
    let mut encoder = Encoder::new(&mut file, width, height);
    encoder.set_color(color);
    if color == ColorType::Indexed {
        encoder.set_palette(PALETTE.iter().flat_map(|&[r, g, b, _]| [r, g, b]).collect::<Vec<_>>());
        // Entries past the first, which stands for NaN, are opaque by default.
        encoder.set_trns(vec![0]);
    }
    let mut writer = encoder.write_header()?;
    let mut stream = writer.stream_writer()?;
    for row in rows {
        stream.write_all(row.as_ref()).map_err(EncodingError::from)?;
    }
    stream.finish()?;
    writer.finish()?;
    Ok(file)
}
