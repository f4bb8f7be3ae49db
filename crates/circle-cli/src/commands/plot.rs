//! `circle-basis plot`.

use std::path::PathBuf;

use circle_basis::Kind;

use crate::error::Error;
use crate::output::{check_destinations, write_bytes};
use crate::plot::{self, ImageFormat};
use crate::progress::Bar;

#[derive(Clone, Copy, clap::ValueEnum)]
enum Subject {
    /// The radial functions of one m
    Radial,
    /// Their reduced phases
    Phase,
    /// The pyramid of modes
    Modes,
}

#[derive(clap::Args)]
pub(crate) struct Arguments {
    subject: Subject,
    /// The azimuthal order [default: 1, or all for modes]
    #[arg(long, allow_negative_numbers = true)]
    m: Option<i32>,
    /// The highest radial order [default: m + 8, or 6 for all modes]
    #[arg(long, value_name = "N")]
    max_n: Option<u32>,
    /// radial: compare with Zernike's polynomials; modes: draw those instead
    #[arg(long)]
    zernike: bool,
    /// The picture: svg or png
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
}

pub(crate) fn run(arguments: &Arguments, bar: &Bar) -> Result<(), Error> {
    check_destinations(&[Some(&arguments.output)], &[])?;
    let (format, monitor) = (ImageFormat::from_path(&arguments.output)?, &bar.monitor);
    let chosen_m = arguments.m.map(i32::unsigned_abs);
    let m = chosen_m.unwrap_or(1);
    let max_n = arguments.max_n.unwrap_or((m + 8).min(circle_basis::MAX_ORDER));
    let bytes = match arguments.subject {
        Subject::Radial => plot::radial(format, m, max_n, arguments.zernike, monitor),
        Subject::Phase if arguments.zernike => {
            return Err(Error::Usage("Zernike's polynomials have no phase to plot"));
        }
        Subject::Phase => plot::phase(format, m, max_n, monitor),
        Subject::Modes => {
            let kind = if arguments.zernike { Kind::Zernike } else { Kind::Minimax };
            let max_n = if chosen_m.is_some() { max_n } else { arguments.max_n.unwrap_or(6) };
            plot::modes(format, kind, chosen_m, max_n, monitor)
        }
    };
    write_bytes(&arguments.output, &bytes?)
}
