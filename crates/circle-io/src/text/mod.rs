//! Text as people save it: encodings, line ends, separators and the spellings of numbers.

mod decode;
mod fields;
mod number;

pub(crate) use decode::{decode, decode_head};
pub(crate) use fields::{Line, Separator, lines};
pub(crate) use number::{NumberReader, parse_number, plain_spelling, starts_like_number};
