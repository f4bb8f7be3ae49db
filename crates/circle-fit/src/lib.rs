//! Maps, apertures, least squares and rendering.

mod map;

pub use map::{MAX_SIDE, Map, MapError, Points, Statistics};
