//! circle-cli
