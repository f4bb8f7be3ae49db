//! circle-newton
