//! Settings of a fit.

use circle_basis::{Mode, Monitor};

use crate::Map;

/// Settings of a fit. Lengths are in pixels for a map, and in the unit of the coordinates for points.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FitOptions<'a> {
    /// The centre (x, y) of the aperture. [`Footprint`](crate::Footprint) describes the default.
    pub center: Option<[f64; 2]>,
    /// The radius of the aperture.
    pub radius: Option<f64>,
    /// The radius of a central hole, as a fraction of the aperture's.
    pub obscuration: f64,
    /// Pixels where this is 0 or NaN are invalid.
    pub mask: Option<&'a Map>,
    /// The w of Σ w e². A NaN makes its pixel invalid; a 0 only takes away its influence.
    pub weights: Option<&'a Map>,
    /// Zernike terms that are fitted and subtracted first.
    pub remove: Vec<Mode>,
    /// The most bytes that one factorisation and its fit may allocate: 8 GiB by default. Frames with gaps
    /// of their own are factorised side by side, one on each thread.
    pub memory_limit: u64,
    /// Receives the progress.
    pub monitor: Monitor,
}

impl Default for FitOptions<'_> {
    fn default() -> Self {
        Self {
            center: None,
            radius: None,
            obscuration: 0.0,
            mask: None,
            weights: None,
            remove: Vec::new(),
            memory_limit: 8 << 30,
            monitor: Monitor::default(),
        }
    }
}
