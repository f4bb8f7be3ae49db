//! Random damage to a file.

use proptest::prelude::*;
use proptest::sample::{Index, select};

const PIECES: [&str; 18] = [
    "",
    "0",
    "9",
    "-",
    ",",
    ";",
    "\t",
    " ",
    "\n",
    "\"",
    "'",
    "#",
    "(",
    "µ",
    "nan",
    "1e999",
    "16384",
    "99999999999999999999",
];

#[derive(Clone, Debug)]
pub(crate) enum Edit {
    Set(u8),
    Overwrite(&'static str),
    Insert(&'static str),
    Delete(usize),
    Truncate,
}

impl Edit {
    pub(crate) fn apply(&self, bytes: &mut Vec<u8>, at: usize) {
        let up_to = |length: usize| at..bytes.len().min(at + length);
        let (range, new) = match self {
            Self::Set(byte) => (up_to(1), std::slice::from_ref(byte)),
            Self::Overwrite(piece) => (up_to(piece.len()), piece.as_bytes()),
            Self::Insert(piece) => (up_to(0), piece.as_bytes()),
            Self::Delete(length) => (up_to(*length), &[][..]),
            Self::Truncate => (at..bytes.len(), &[][..]),
        };
        bytes.splice(range, new.iter().copied());
    }
}

pub(crate) fn edits() -> impl Strategy<Value = Vec<(Index, Edit)>> {
    let edit = prop_oneof![
        4 => any::<u8>().prop_map(Edit::Set),
        4 => select(&PIECES[..]).prop_map(Edit::Overwrite),
        2 => select(&PIECES[..]).prop_map(Edit::Insert),
        1 => (1..9usize).prop_map(Edit::Delete),
        1 => Just(Edit::Truncate),
    ];
    prop::collection::vec((any::<Index>(), edit), 1..4)
}
