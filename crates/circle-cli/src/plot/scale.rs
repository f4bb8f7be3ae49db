//! The range of an axis, and its ticks.

use super::label::{power_of_ten, signed};

pub(super) struct Tick {
    /// From 0 to 1 along the axis.
    pub(super) position: f64,
    pub(super) label: String,
}

pub(super) struct Scale {
    low: f64,
    high: f64,
    pub(super) ticks: Vec<Tick>,
}

impl Scale {
    pub(super) fn bare(low: f64, high: f64) -> Self {
        Self { low, high, ticks: Vec::new() }
    }

    /// Ticks at round numbers, which cut the range into at most `intervals`.
    pub(super) fn linear(low: f64, high: f64, intervals: usize) -> Self {
        let step = round_step((high - low) / intervals as f64);
        let decimals = (-step.log10() - 1e-9).ceil().max(0.0) as usize;
        Self::bare(low, high).with_ticks(step, |value| signed(format!("{value:.decimals$}")))
    }

    /// [`linear`](Self::linear) for a horizontal axis, where long labels need more room.
    pub(super) fn horizontal(low: f64, high: f64, length: f64) -> Self {
        let fits = |scale: &Self| {
            let characters = scale.ticks.iter().map(|tick| tick.label.chars().count()).max().unwrap_or(0);
            (8.0 * characters as f64 + 16.0) * scale.ticks.len() as f64 <= length
        };
        (2..=8)
            .rev()
            .map(|intervals| Self::linear(low, high, intervals))
            .find(fits)
            .unwrap_or(Self::bare(low, high))
    }

    /// For values that are common logarithms.
    pub(super) fn decades(low: f64, high: f64) -> Self {
        let step = round_step((high - low) / 10.0).max(1.0);
        Self::bare(low, high).with_ticks(step, |exponent| power_of_ten(exponent as i32))
    }

    pub(super) fn position(&self, value: f64) -> f64 {
        (value - self.low) / (self.high - self.low)
    }

    fn with_ticks(mut self, step: f64, label: impl Fn(f64) -> String) -> Self {
        let (first, last) = ((self.low / step - 1e-9).ceil(), (self.high / step + 1e-9).floor());
        // Fails for a range too narrow for f64 to divide.
        if first.abs() < 1e15 && last.abs() < 1e15 {
            let values = (first as i64..=last as i64).map(|index| index as f64 * step);
            self.ticks =
                values.map(|value| Tick { position: self.position(value), label: label(value) }).collect();
        }
        self
    }
}

/// The first of 1, 2 and 5 times a power of ten that reaches `least`.
fn round_step(least: f64) -> f64 {
    let power = 10f64.powf(least.log10().floor());
    power * [1.0, 2.0, 5.0].into_iter().find(|factor| factor * power >= least * (1.0 - 1e-9)).unwrap_or(10.0)
}

#[cfg(test)]
mod tests {
    use super::Scale;

    fn labels(scale: Scale) -> Vec<String> {
        scale.ticks.into_iter().map(|tick| tick.label).collect()
    }

    #[test]
    fn ticks_are_round_and_inside() {
        assert_eq!(labels(Scale::linear(-0.25, 0.41, 5)), ["−0.2", "0.0", "0.2", "0.4"]);
        assert_eq!(labels(Scale::decades(-0.1, 2.5)), ["10⁰", "10¹", "10²"]);
        assert!(labels(Scale::linear(1e300, 1e300, 5)).is_empty());
    }
}
