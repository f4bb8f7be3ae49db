//! circle-bernstein
