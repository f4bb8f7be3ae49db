//! An opened file or pipe, whose first bytes can be inspected before the rest is read.

use std::fs::File;
use std::io::{BufReader, Cursor, Read, Seek};
use std::path::Path;

use crate::error::{ErrorKind, Fault};

const HEAD_BYTES: u64 = 4096;

/// The most bytes held in memory at once: enough for the largest map as text.
const MAX_BUFFERED_BYTES: u64 = 8 << 30;

pub(crate) trait Seekable: Read + Seek {}

impl<T: Read + Seek> Seekable for T {}

/// Bytes of a known length that can be read in any order.
pub(crate) struct Source {
    pub(crate) reader: Box<dyn Seekable>,
    pub(crate) length: u64,
}

pub(crate) struct Input {
    file: File,
    head: Vec<u8>,
    /// `None` for pipes and devices.
    length: Option<u64>,
}

impl Input {
    /// Fails on an empty file.
    pub(crate) fn open(path: &Path) -> Result<Self, Fault> {
        let file = File::open(path)?;
        let metadata = file.metadata()?;
        let mut head = Vec::new();
        (&file).take(HEAD_BYTES).read_to_end(&mut head)?;
        if head.is_empty() {
            return Err(ErrorKind::Empty.into());
        }
        // Files of virtual file systems claim a length of zero.
        let length = (metadata.is_file() && metadata.len() >= head.len() as u64).then_some(metadata.len());
        Ok(Self { file, head, length })
    }

    pub(crate) fn head(&self) -> &[u8] {
        &self.head
    }

    pub(crate) fn into_bytes(self) -> Result<Vec<u8>, Fault> {
        let check = |length: u64| match length {
            0..=MAX_BUFFERED_BYTES => Ok(()),
            _ => Err(ErrorKind::TooLarge { limit: MAX_BUFFERED_BYTES, what: "bytes for text and pipes" }),
        };
        let Self { file, head: mut bytes, length } = self;
        check(length.unwrap_or(0))?;
        file.take(MAX_BUFFERED_BYTES).read_to_end(&mut bytes)?;
        check(bytes.len() as u64)?;
        Ok(bytes)
    }

    /// A regular file stays on disk; anything else is read to its end.
    pub(crate) fn into_source(mut self) -> Result<Source, Fault> {
        if let Some(length) = self.length {
            self.file.rewind()?;
            return Ok(Source { reader: Box::new(BufReader::new(self.file)), length });
        }
        let bytes = self.into_bytes()?;
        Ok(Source { length: bytes.len() as u64, reader: Box::new(Cursor::new(bytes)) })
    }
}

/// Reads the next `needed` bytes. Memory grows with what is there, not with what is asked for.
pub(crate) fn read_part(reader: &mut dyn Read, part: &'static str, needed: u64) -> Result<Vec<u8>, Fault> {
    let mut bytes = Vec::new();
    reader.take(needed).read_to_end(&mut bytes)?;
    require_bytes(part, needed, bytes.len() as u64)?;
    Ok(bytes)
}

pub(crate) fn require_bytes(part: &'static str, needed: u64, found: u64) -> Result<(), Fault> {
    if found < needed { Err(ErrorKind::Truncated { part, needed, found }.into()) } else { Ok(()) }
}
