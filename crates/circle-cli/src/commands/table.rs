//! `circle-basis table`.

use circle_basis::{Quadrature, SolveOptions, Table};
use circle_io::{TableFormat, write_table};

use crate::arguments::choice;
use crate::error::Error;
use crate::output::{Output, check_destinations};
use crate::progress::Bar;

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Paper,
    Json,
    Csv,
}

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// The highest radial order, at most 200
    #[arg(long, default_value_t = 22, value_name = "N")]
    max_n: u32,
    /// Solve only these azimuthal orders
    #[arg(long, value_name = "M,...", value_delimiter = ',')]
    m: Option<Vec<u32>>,
    /// Print this many correct significant digits, from 1 to 1000 (needs the feature `rug`)
    #[arg(long, value_name = "D")]
    digits: Option<u32>,
    /// [default: json or csv if -o ends so, otherwise paper]
    #[arg(long)]
    format: Option<Format>,
    /// The rule for the overlap integrals; romberg serves only f64 and n <= 29
    #[arg(long, default_value = "gauss", value_parser = choice::<Quadrature>(&["gauss", "romberg"]))]
    quadrature: Quadrature,
    #[command(flatten)]
    output: Output,
}

pub(crate) fn run(arguments: &Arguments, bar: &Bar) -> Result<(), Error> {
    check_destinations(&[arguments.output.path()], &[])?;
    let mut options = SolveOptions::default();
    options.quadrature = arguments.quadrature;
    options.chains = arguments.m.clone();
    options.monitor = bar.monitor.clone();
    let table = match arguments.digits {
        None => Table::solve_with(arguments.max_n, &options)?.to_decimal()?,
        #[cfg(feature = "rug")]
        Some(digits) => Table::solve_digits(arguments.max_n, digits, &options)?,
        #[cfg(not(feature = "rug"))]
        Some(_) => return Err(Error::NoRug),
    };
    let format = match arguments.format.or_else(|| arguments.output.implied()) {
        Some(Format::Json) => TableFormat::Json,
        Some(Format::Csv) => TableFormat::Csv,
        Some(Format::Paper) | None => TableFormat::Paper,
    };
    arguments.output.write(bar, |out| write_table(out, &table, format))
}
