//! Things that do not stop a file from being read, but that its user should hear of.

use std::fmt;

use crate::error::list;

/// A doubt about a file that was read. Its message does not name the file.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the variants say what their fields are")]
pub enum Warning {
    /// A Zygo file has its sign flag set, and the heights were negated.
    ZygoSignFlag,
    /// All four corners are exactly zero, which often marks invalid pixels. Expected of masks and weights.
    ZeroCorners,
    /// A Code V grid has this ratio of x size to y size, which makes its pixels other than square.
    NonSquarePixels { ratio: f64 },
    /// A FITS file has other images than the one that was read.
    SkippedImages { read: String, skipped: Vec<String> },
    /// Bytes after the data were not read.
    TrailingBytes { count: u64 },
    /// NumPy `longdouble` values were taken as x86 extended precision and rounded.
    LongDouble,
    /// Lines above the numbers that are not comments were skipped.
    SkippedLines { first: usize, count: usize },
    /// Columns besides x, y and the value were not read.
    SkippedColumns { count: usize },
    /// Rows and columns of empty cells around a text matrix were left out.
    SkippedMargins { rows: usize, columns: usize },
    /// Lines of nothing but separators were read as rows of invalid pixels.
    EmptyRows { first: usize, count: usize },
    /// The first row and column count from 0, as pandas labels them, and were left out.
    SkippedLabels,
    /// The first row counts from 0 like column labels, but was read as data.
    CountingFirstRow { line: usize },
    /// Text with lines of equal length was read as a flat stream, to fill the given shape.
    Reshaped { lines: usize, width: usize },
    /// A text matrix is so narrow that it may be a list of points.
    NarrowMatrix { rows: usize, columns: usize },
    /// An array is so narrow that it may be a list of points, or a cube with its planes last.
    NarrowArray { rows: usize, columns: usize },
    /// No value equals the one that was said to mark invalid pixels, and none is invalid otherwise.
    UnusedMarker { marker: f64 },
    /// Every comma has three digits after it, and was taken as a decimal mark.
    DecimalCommas,
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::ZygoSignFlag => f.write_str(
                "the sign flag is set, so the heights were negated; not all programs do so: check the sign",
            ),
            Self::ZeroCorners => f.write_str(
                "all four corners are exactly 0; if 0 marks the pixels without data, give --invalid 0",
            ),
            Self::NonSquarePixels { ratio } => {
                write!(f, "the pixels are not square (XSC is {ratio}), but are taken as square")
            }
            Self::SkippedImages { read, skipped } => write!(
                f,
                "read the image {} and skipped {}; choose another with --key",
                list(std::slice::from_ref(read)),
                list(skipped)
            ),
            Self::TrailingBytes { count } => write!(f, "skipped {} after the data", counted(*count, "byte")),
            Self::LongDouble => {
                f.write_str("longdouble values were taken as x86 extended precision and rounded to float64")
            }
            Self::SkippedLines { first, count } => {
                write!(f, "skipped {} of text above the numbers, from line {first}", counted(*count, "line"))
            }
            Self::SkippedColumns { count } => {
                write!(f, "skipped {} besides x, y and the value", counted(*count, "column"))
            }
            Self::SkippedMargins { rows, columns } => write!(
                f,
                "left out {} and {} at the edges; to keep them as invalid pixels, give --shape",
                counted(*rows, "empty row"),
                counted(*columns, "empty column")
            ),
            Self::EmptyRows { first, count } => {
                write!(
                    f,
                    "read {} of empty cells as invalid pixels, from line {first}",
                    counted(*count, "line")
                )
            }
            Self::SkippedLabels => {
                f.write_str("left out the first row and column, which are labels 0, 1, 2, ...")
            }
            Self::CountingFirstRow { line } => {
                write!(
                    f,
                    "line {line} counts 0, 1, 2, ... and was read as data; if it is labels, start it with #"
                )
            }
            Self::Reshaped { lines, width } => {
                write!(f, "read {lines} lines of {width} values as one flat stream, to fill --shape")
            }
            Self::NarrowMatrix { rows, columns } => write!(
                f,
                "read a matrix of {rows} rows and only {columns} columns; for x,y,z points, give --layout points"
            ),
            Self::NarrowArray { rows, columns } => write!(
                f,
                "read a map of {rows} rows and {columns} columns; x,y,z points must be text, and the planes of a \
                 cube come first"
            ),
            Self::UnusedMarker { marker } => {
                write!(f, "no value equals --invalid {marker:?}, so all count as valid")
            }
            Self::DecimalCommas => f.write_str("took commas as decimal marks, not as thousands separators"),
        }
    }
}

fn counted(count: impl fmt::Display, noun: &str) -> String {
    let count = count.to_string();
    format!("{count} {noun}{}", if count == "1" { "" } else { "s" })
}

impl Warning {
    pub(super) fn trailing_bytes(count: u64) -> Option<Self> {
        (count > 0).then_some(Self::TrailingBytes { count })
    }
}
