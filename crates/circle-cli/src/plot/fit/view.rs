//! The square about the aperture, and how samples become the cells that are shown in it.

use circle_fit::{Aperture, Fit, Map, Points};

use crate::plot::FitData;

/// The most cells across the aperture.
pub(super) const RESOLUTION: usize = 512;

enum Source {
    /// A cell is the mean of the valid pixels in a square block.
    Blocks { map_columns: usize, first: [usize; 2], end: [usize; 2], side: usize },
    /// A cell shows the nearest point, if one is near.
    Nearest(Vec<Option<usize>>),
}

pub(super) struct View {
    pub(super) aperture: Aperture,
    /// Half the side of the square.
    pub(super) reach: f64,
    /// The bottom left and top right corners of the cells, from the centre of the aperture.
    pub(super) corners: [[f64; 2]; 2],
    /// Columns and rows of cells.
    pub(super) shape: [usize; 2],
    pub(super) length_unit: Option<&'static str>,
    source: Source,
}

impl View {
    pub(super) fn new(data: FitData<'_>, fit: &Fit) -> Self {
        match data {
            FitData::Map(map) => Self::of_map(map, fit.aperture),
            FitData::Points(points) => Self::of_points(points, fit),
        }
    }

    fn of_map(map: &Map, aperture: Aperture) -> Self {
        let (center, radius, size) = (aperture.center(), aperture.radius(), [map.columns(), map.rows()]);
        let side = ((2.0 * radius / RESOLUTION as f64).ceil() as usize).clamp(1, size[0].max(size[1]));
        let first = [0, 1].map(|axis| ((center[axis] - radius).ceil() as usize).min(size[axis] - 1));
        let end =
            [0, 1].map(|axis| ((center[axis] + radius) as usize).clamp(first[axis], size[axis] - 1) + 1);
        let shape = [0, 1].map(|axis| (end[axis] - first[axis]).div_ceil(side));
        let corners = [[0, 0], shape]
            .map(|cells| [0, 1].map(|axis| (first[axis] + cells[axis] * side) as f64 - 0.5 - center[axis]));
        let reach =
            1.04 * corners.as_flattened().iter().fold(radius, |reach, offset| reach.max(offset.abs()));
        let source = Source::Blocks { map_columns: size[0], first, end, side };
        Self { aperture, reach, corners, shape, length_unit: Some("pixels"), source }
    }

    fn of_points(points: &Points, fit: &Fit) -> Self {
        let (aperture, half) = (fit.aperture, RESOLUTION as f64 / 2.0);
        // Spots this large close the gaps of a regular grid, yet leave real holes open.
        let spot_share = (0.9 * (std::f64::consts::PI / fit.points as f64).sqrt()).min(0.08);
        let (center, reach) = (aperture.center(), (1.03 + spot_share) * aperture.radius());
        let spot = (half * spot_share * aperture.radius() / reach).max(1.5);
        let mut nearest = vec![(spot * spot, None); RESOLUTION * RESOLUTION];
        for index in (0..fit.residual.len()).filter(|&index| !fit.residual[index].is_nan()) {
            let point = [points.x()[index], points.y()[index]];
            let [x, y] = [0, 1].map(|axis| ((point[axis] - center[axis]) / reach + 1.0) * half - 0.5);
            let around = |at: f64| (at - spot).ceil() as usize..=((at + spot) as usize).min(RESOLUTION - 1);
            for (row, column) in around(y).flat_map(|row| around(x).map(move |column| (row, column))) {
                let square = (column as f64 - x).powi(2) + (row as f64 - y).powi(2);
                let cell = &mut nearest[row * RESOLUTION + column];
                if square < cell.0 {
                    *cell = (square, Some(index));
                }
            }
        }
        let source = Source::Nearest(nearest.into_iter().map(|(_, index)| index).collect());
        let corners = [[-reach; 2], [reach; 2]];
        Self { aperture, reach, corners, shape: [RESOLUTION; 2], length_unit: None, source }
    }

    /// The cells, bottom row first, for values laid out as the data.
    pub(super) fn cells(&self, values: &[f64]) -> Vec<f64> {
        let [columns, rows] = self.shape;
        match self.source {
            Source::Nearest(ref nearest) => {
                nearest.iter().map(|index| index.map_or(f64::NAN, |index| values[index])).collect()
            }
            Source::Blocks { map_columns, first, end, side } => {
                let span = |axis: usize, cell: usize| {
                    let start = first[axis] + cell * side;
                    start..end[axis].min(start + side)
                };
                let block = |cell: usize| {
                    let part = move |row: usize| &values[row * map_columns..][span(0, cell % columns)];
                    mean(span(1, cell / columns).flat_map(part))
                };
                (0..columns * rows).map(block).collect()
            }
        }
    }
}

/// A running mean, because a sum could overflow. NaN if no value is valid.
fn mean<'a>(values: impl Iterator<Item = &'a f64>) -> f64 {
    let mut valid = values.copied().filter(|value| !value.is_nan());
    let first = valid.next().unwrap_or(f64::NAN);
    valid.zip(2u32..).fold(first, |mean, (value, count)| mean + (value - mean) / f64::from(count))
}
