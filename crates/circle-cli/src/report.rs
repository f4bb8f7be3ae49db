//! The text report of a fit.

use std::path::Path;

use circle_basis::{Coefficients, Norm};
use circle_fit::Fit;

use crate::error::Error;

pub(crate) fn describe(
    path: &Path,
    fits: &[Fit],
    is_cube: bool,
    unit: Option<&str>,
) -> Result<String, Error> {
    let unit = unit.map_or(String::new(), |unit| format!(" {}", unit.replace(char::is_control, " ")));
    let mut reports = Vec::new();
    for (index, fit) in fits.iter().enumerate() {
        let plane = if is_cube { format!(", plane {index}") } else { String::new() };
        let mut report = format!("map        {}{plane}\n{}", path.display(), summary(fit, &unit));
        if let Some(removed) = &fit.removed {
            report += &format!("\nremoved first (Zernike terms)\n{}", listing(removed)?);
        }
        reports.push(report + &format!("\ncoefficients\n{}", listing(&fit.coefficients)?));
    }
    Ok(reports.join("\n"))
}

fn summary(fit: &Fit, unit: &str) -> String {
    let (set, aperture) = (&fit.coefficients, fit.aperture);
    let ([x, y], radius) = (aperture.center().map(length), length(aperture.radius()));
    let spread = |rms, range| {
        format!("RMS {}{unit}, peak-to-valley {}{unit}", significant(rms, 6), significant(range, 6))
    };
    let (invalid, excluded) = (fit.invalid, fit.excluded);
    [
        format!(
            "basis      {}, n <= {}, {} modes, {} norm",
            set.kind(),
            set.max_n(),
            set.modes().len(),
            set.norm()
        ),
        format!("aperture   center {x},{y}, radius {radius}, obscuration {}", aperture.obscuration()),
        format!(
            "points     {} used, {} left out ({invalid} invalid, {excluded} outside or of weight 0)",
            fit.points,
            invalid + excluded
        ),
        format!("data       {}", spread(fit.data_rms, fit.data_peak_to_valley)),
        format!("residual   {}", spread(fit.residual_rms, fit.residual_peak_to_valley)),
        format!("condition  {}\n", significant(fit.condition, 3)),
    ]
    .join("\n")
}

/// The amplitude is the largest magnitude that the term reaches on the disk.
fn listing(set: &Coefficients) -> Result<String, Error> {
    let mut text =
        format!("{:>5} {:>4} {:>4} {:>13} {:>13}  name\n", "Noll", "n", "m", "coefficient", "amplitude");
    for ((mode, value), peak) in set.terms().zip(set.to_norm(Norm::Peak)?.values()) {
        let (value, amplitude, name) =
            (significant(value, 6), significant(peak.abs(), 6), mode.name().unwrap_or(""));
        text +=
            format!("{:>5} {:>4} {:>4} {value:>13} {amplitude:>13}  {name}", mode.noll(), mode.n(), mode.m())
                .trim_end();
        text.push('\n');
    }
    Ok(text)
}

/// Enough digits to give the aperture back to `--center` and `--radius`, without trailing zeros.
fn length(value: f64) -> String {
    let rounded: f64 = format!("{value:.9e}").parse().unwrap_or(value);
    format!("{rounded:?}").trim_end_matches(".0").to_owned()
}

/// So many significant digits, with an exponent only where it saves zeros.
pub(crate) fn significant(value: f64, digits: usize) -> String {
    let scientific = format!("{value:.*e}", digits - 1);
    match scientific.rsplit('e').next().and_then(|exponent| exponent.parse::<isize>().ok()) {
        _ if value == 0.0 => "0".to_owned(),
        Some(exponent) if (-3..digits as isize).contains(&exponent) => {
            format!("{value:.*}", (digits as isize - 1 - exponent) as usize)
        }
        _ => scientific,
    }
}
