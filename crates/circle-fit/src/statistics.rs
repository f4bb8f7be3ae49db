//! Mean, RMS and range.

/// A summary of the values that are not NaN.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Statistics {
    /// How many there are.
    pub count: usize,
    /// The smallest.
    pub min: f64,
    /// The largest.
    pub max: f64,
    /// The mean.
    pub mean: f64,
    /// The root mean square about the mean.
    pub rms: f64,
}

impl Statistics {
    /// Summarises `values`, or returns `None` if all are NaN.
    pub fn of(values: &[f64]) -> Option<Self> {
        let valid = values.iter().filter(|value| !value.is_nan()).map(|&value| (value, 1.0));
        Some(Self::weighted(valid)).filter(|statistics| statistics.count > 0)
    }

    /// Summarises pairs of a value and a positive weight.
    pub(crate) fn weighted(pairs: impl Iterator<Item = (f64, f64)> + Clone) -> Self {
        let (count, min, max) =
            pairs.clone().fold((0, f64::INFINITY, f64::NEG_INFINITY), |(count, min, max), (v, _)| {
                (count + 1, if v < min { v } else { min }, if v > max { v } else { max })
            });
        let range = Self { count, min, max, mean: 0.0, rms: 0.0 };
        // Scaled, so that squares neither overflow nor underflow in any unit.
        let (scale, inverse) = (range.magnitude(), range.magnitude().recip());
        let (sum, total) =
            pairs.clone().fold((0.0, 0.0), |(sum, total), (v, w)| (sum + w * v * inverse, total + w));
        let mean = sum / total;
        let variance = pairs.map(|(v, w)| w * (v * inverse - mean).powi(2)).sum::<f64>() / total;
        Self { mean: mean * scale, rms: variance.sqrt() * scale, ..range }
    }

    /// The largest value less the smallest.
    pub fn peak_to_valley(&self) -> f64 {
        self.max - self.min
    }

    /// The largest magnitude, kept above zero so that it can divide.
    pub(crate) fn magnitude(&self) -> f64 {
        self.min.abs().max(self.max.abs()).max(f64::MIN_POSITIVE)
    }
}
