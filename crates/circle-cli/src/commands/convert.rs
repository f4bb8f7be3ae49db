//! `circle-basis convert`.

use std::path::PathBuf;

use circle_basis::{Coefficients, Flip, Kind, Norm};
use circle_io::{CoefficientFormat, read_coefficients, write_coefficients};

use crate::arguments::{kind, norm};
use crate::error::{Error, InFile};
use crate::output::{Output, check_destinations, tell};
use crate::progress::Bar;
use crate::report::significant;

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Json,
    Csv,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Axis {
    X,
    Y,
}

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// A JSON or CSV file from `fit`
    coefficients: PathBuf,
    /// The basis to project onto
    #[arg(long, value_parser = kind(), required_unless_present_any = ["max_n", "norm", "mirror", "rotate", "format"])]
    to: Option<Kind>,
    /// The highest order of the result [default: that of the input]
    #[arg(long, value_name = "N")]
    max_n: Option<u32>,
    /// The norm of the result [default: that of the input]
    #[arg(long, value_parser = norm())]
    norm: Option<Norm>,
    /// Change the sign of this coordinate, before any rotation
    #[arg(long)]
    mirror: Option<Axis>,
    /// Turn the function from +x toward +y
    #[arg(long, value_name = "DEGREES", allow_hyphen_values = true)]
    rotate: Option<f64>,
    /// [default: csv if -o ends so, otherwise json]
    #[arg(long)]
    format: Option<Format>,
    #[command(flatten)]
    output: Output,
}

pub(crate) fn run(arguments: &Arguments, bar: &Bar) -> Result<(), Error> {
    let (path, output) = (&arguments.coefficients, &arguments.output);
    check_destinations(&[output.path()], &[Some(path)])?;
    let (mut sets, mut losses) = (read_coefficients(path)?, Vec::new());
    for set in &mut sets {
        if arguments.to.is_some() || arguments.max_n.is_some() {
            let (kind, max_n) = (set.coefficients.kind(), set.coefficients.max_n());
            let conversion = set.coefficients.convert(
                arguments.to.unwrap_or(kind),
                arguments.max_n.unwrap_or(max_n),
                &bar.monitor,
            );
            let conversion = conversion.in_file(path)?;
            let plane = set.plane.map_or(String::new(), |plane| format!("plane {plane}: "));
            let unit = set.unit.as_ref().map_or(String::new(), |unit| format!(" {}", unit.escape_debug()));
            let [lost, whole] = [conversion.lost_rms, conversion.rms].map(|rms| significant(rms, 6));
            losses.push(format!("{plane}the truncation loses {lost}{unit} RMS of {whole}{unit}"));
            // The figures of the fit describe the old coefficients.
            (set.coefficients, set.residual_rms, set.condition) = (conversion.coefficients, None, None);
        }
        set.coefficients = arguments.transform(&set.coefficients).in_file(path)?;
        set.removed =
            set.removed.as_ref().map(|removed| arguments.transform(removed)).transpose().in_file(path)?;
    }
    let format = match arguments.format.or_else(|| output.implied()) {
        Some(Format::Csv) => CoefficientFormat::Csv,
        Some(Format::Json) | None => CoefficientFormat::Json,
    };
    output.write(bar, |out| write_coefficients(out, &sets, format))?;
    losses.iter().for_each(|loss| tell("note", loss));
    Ok(())
}

impl Arguments {
    fn transform(&self, set: &Coefficients) -> Result<Coefficients, circle_basis::Error> {
        let set = set.to_norm(self.norm.unwrap_or(set.norm()))?;
        let set = match self.mirror {
            Some(Axis::X) => set.mirrored(Flip::X),
            Some(Axis::Y) => set.mirrored(Flip::Y),
            None => set,
        };
        self.rotate.map_or(Ok(set.clone()), |degrees| set.rotated((degrees % 360.0).to_radians()))
    }
}
