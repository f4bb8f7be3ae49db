//! The name and version that a file gives its format.

use super::Value;
use crate::error::{ErrorKind, Fault, excerpt};

#[derive(Clone, Copy)]
pub(crate) struct Stamp {
    pub(crate) format: &'static str,
    /// The version that is written. All from 1 to this one are read.
    pub(crate) version: u64,
}

impl Stamp {
    pub(crate) fn check_format(self, format: &Value) -> Result<(), Fault> {
        if format.text.trim().eq_ignore_ascii_case(self.format) {
            return Ok(());
        }
        Err(format.spot.blame(ErrorKind::WrongFormat { found: excerpt(&format.text), expected: self.format }))
    }

    pub(crate) fn check_version(self, version: &Value) -> Result<(), Fault> {
        match version.whole()? {
            0 => Err(version.must_be("1 or more")),
            found if found <= self.version => Ok(()),
            found => Err(version.spot.blame(ErrorKind::LaterVersion { found, latest: self.version })),
        }
    }
}
