//! A x and Aᵀ W e. Values at the pixels are in the order of [`Rings::pixels`].

use circle_basis::Monitor;
use faer::{Col, ColRef, Mat};
use rayon::prelude::*;

use super::{Rings, TERMS, Tile};
use crate::Error;

impl Rings {
    /// Writes A x.
    pub(crate) fn sum(&self, x: ColRef<'_, f64>, out: &mut [f64], monitor: &Monitor) -> Result<(), Error> {
        self.each_sum(Some(x), out, ("rendering", monitor), || (), |_, _, _, ()| {}).map(drop)
    }

    /// Writes e = `scale` · `frame` − A x.
    pub(crate) fn residual(
        &self,
        data: (&[f64], f64),
        x: ColRef<'_, f64>,
        residual: &mut [f64],
        monitor: &Monitor,
    ) -> Result<(), Error> {
        self.each_sum(
            Some(x),
            residual,
            ("fitting", monitor),
            || (),
            |_, pixels, sums, ()| subtract_from(data, pixels, sums),
        )
        .map(drop)
    }

    /// Writes the same e, and returns Aᵀ W e.
    pub(crate) fn defect(
        &self,
        data: (&[f64], f64),
        x: Option<ColRef<'_, f64>>,
        residual: &mut [f64],
        monitor: &Monitor,
    ) -> Result<Col<f64>, Error> {
        let zeros = || Mat::zeros(TERMS, self.harmonics.len());
        let moments =
            self.each_sum(x, residual, ("fitting", monitor), zeros, |tile, pixels, errors, moments| {
                subtract_from(data, pixels, errors);
                tile.add_moments(
                    pixels.iter().zip(&*errors).map(|(&pixel, &error)| self.weighted(pixel, error)),
                    moments,
                );
            })?;
        let weights = self.node_weights(moments, self.harmonics);
        let mut projection = Col::zeros(self.scales.len());
        for block in &self.blocks {
            let sums = self.radial(block).transpose() * weights.col(self.harmonics.column(block.m));
            for (&slot, sum) in block.slots.iter().zip(sums.iter()) {
                projection[slot] = sum * self.scales[slot];
            }
        }
        Ok(projection)
    }

    /// Writes A x, or zeros without an x, and lets `visit` change each tile of it. Returns what `visit` makes
    /// of each ring.
    fn each_sum<R: Send>(
        &self,
        x: Option<ColRef<'_, f64>>,
        mut out: &mut [f64],
        (task, monitor): (&'static str, &Monitor),
        start: impl Fn() -> R + Sync,
        visit: impl Fn(&mut Tile, &[u32], &mut [f64], &mut R) + Sync,
    ) -> Result<Vec<R>, Error> {
        let tracker = monitor.start(task, self.samples.len() as u64);
        let profiles = x.map(|x| self.profiles(x));
        let of_ring = |tile: &mut Tile, (ring, mut out): (usize, &mut [f64])| {
            let series =
                profiles.as_ref().map(|profiles| &self.transform * profiles.subrows(ring * TERMS, TERMS));
            let mut result = start();
            self.each_tile(ring, tile, |tile, pixels| {
                let sums = out.split_off_mut(..pixels.len()).unwrap_or_default();
                match &series {
                    Some(series) => tile.sum(series, sums),
                    None => sums.fill(0.0),
                }
                visit(tile, pixels, sums, &mut result);
            });
            tracker.advance(self.ring(ring).len() as u64).map(|()| result)
        };
        let part = |ring| out.split_off_mut(..self.places(self.ring(ring)).len()).unwrap_or_default();
        let parts: Vec<_> = (0..self.count()).map(part).collect();
        let tile = || Tile::new(self.harmonics, self.is_folded);
        Ok(parts.into_par_iter().enumerate().map_init(tile, of_ring).collect::<Result<_, _>>()?)
    }

    /// For each node, the factor of every harmonic in the sum of the modes with these coefficients.
    fn profiles(&self, x: ColRef<'_, f64>) -> Mat<f64> {
        let mut profiles = Mat::zeros(self.count() * TERMS, self.harmonics.len());
        for block in &self.blocks {
            let weights: Col<f64> = block.slots.iter().map(|&slot| x[slot] * self.scales[slot]).collect();
            profiles.col_mut(self.harmonics.column(block.m)).copy_from(self.radial(block) * weights);
        }
        profiles
    }
}

/// Replaces each sum by the scaled datum less that sum.
fn subtract_from((frame, scale): (&[f64], f64), pixels: &[u32], sums: &mut [f64]) {
    for (&pixel, sum) in pixels.iter().zip(sums) {
        *sum = frame.get(pixel as usize).map_or(0.0, |value| value * scale - *sum);
    }
}
