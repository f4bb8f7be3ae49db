//! circle-io
