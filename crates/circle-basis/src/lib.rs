//! circle-basis
