//! The arguments of `fit`.

use std::path::PathBuf;

use circle_basis::{Kind, Mode, Norm};
use circle_io::{ReadOptions, TextLayout};

use crate::arguments::{center, gibibytes, kind, norm, shape};
use crate::output::Output;

#[derive(Clone, Copy, clap::ValueEnum)]
pub(super) enum Format {
    Text,
    Json,
    Csv,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Layout {
    Matrix,
    Points,
}

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// A Zygo .dat or .asc, Code V .int, FITS, .npy, .npz or text file
    pub(super) map: PathBuf,
    /// The highest radial order, at most 200
    #[arg(long, default_value_t = 22, value_name = "N")]
    pub(super) max_n: u32,
    #[arg(long, default_value = "minimax", value_parser = kind())]
    pub(super) basis: Kind,
    #[arg(long, default_value = "rms", value_parser = norm())]
    pub(super) norm: Norm,
    /// Zernike terms to fit and subtract first, such as piston,tilt,defocus
    #[arg(long, value_name = "TERM,...", value_delimiter = ',', value_parser = Mode::named)]
    pub(super) remove: Vec<::std::vec::Vec<Mode>>,
    /// Refuse a fit that needs more memory than this
    #[arg(long, default_value = "8", value_name = "GIB", value_parser = gibibytes)]
    pub(super) max_memory: u64,

    /// The centre of the aperture, in pixels from 0, or in the unit of x,y,z points
    #[arg(long, value_name = "X,Y", value_parser = center, allow_hyphen_values = true, help_heading = "Aperture")]
    pub(super) center: Option<(f64, f64)>,
    /// Its radius, in the same unit
    #[arg(long, value_name = "R", allow_hyphen_values = true, help_heading = "Aperture")]
    pub(super) radius: Option<f64>,
    /// The radius of a central hole, as a fraction of R
    #[arg(
        long,
        value_name = "E",
        default_value_t = 0.0,
        allow_hyphen_values = true,
        help_heading = "Aperture"
    )]
    pub(super) obscuration: f64,
    /// A map of the same shape; where it is 0 or NaN, pixels are left out
    #[arg(long, value_name = "FILE", help_heading = "Aperture")]
    pub(super) mask: Option<PathBuf>,
    /// A map of the same shape, with the weights w of the sum of w e^2
    #[arg(long, value_name = "FILE", help_heading = "Aperture")]
    pub(super) weights: Option<PathBuf>,

    /// The value that marks invalid pixels
    #[arg(long, value_name = "V", allow_hyphen_values = true, help_heading = "Input")]
    invalid: Option<f64>,
    /// Fit only this plane of a cube, from 0
    #[arg(long, value_name = "K", help_heading = "Input")]
    plane: Option<usize>,
    /// The shape of a flat array
    #[arg(long, value_name = "ROWSxCOLS", value_parser = shape, help_heading = "Input")]
    pub(super) shape: Option<(usize, usize)>,
    /// The array of an .npz file, or the extension of a FITS file
    #[arg(long, value_name = "NAME", help_heading = "Input")]
    key: Option<String>,
    /// What the lines of a text file are, where that is in doubt
    #[arg(long, help_heading = "Input")]
    layout: Option<Layout>,
    /// A label for the unit of the values; nothing is converted
    #[arg(long, value_name = "U", help_heading = "Input")]
    pub(super) unit: Option<String>,

    /// [default: json or csv if -o ends so, otherwise text]
    #[arg(long)]
    pub(super) format: Option<Format>,
    #[command(flatten)]
    pub(super) output: Output,
    /// Write the residual: npy, fits or csv
    #[arg(long, value_name = "FILE")]
    pub(super) residual: Option<PathBuf>,
    /// Draw data, fit, residual and coefficients: svg or png
    #[arg(long, value_name = "FILE")]
    pub(super) plot: Option<PathBuf>,
}

impl Arguments {
    pub(super) fn read_options(&self) -> ReadOptions {
        let mut options = ReadOptions::default();
        (options.shape, options.key, options.plane, options.invalid) =
            (self.shape, self.key.clone(), self.plane, self.invalid);
        options.layout = self.layout.map(|layout| match layout {
            Layout::Matrix => TextLayout::Matrix,
            Layout::Points => TextLayout::Points,
        });
        options
    }
}
