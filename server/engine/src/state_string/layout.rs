//! The bytes of a state. Nothing here may change: a new layout is a new format.
//!
//! A string is `s`, the format, `.`, and then a payload and its checksum in URL-safe base64 without
//! padding. The checksum is the low six bytes of the payload's XXH3, lowest first. It finds damage,
//! and is no secret, so a reader trusts nothing.
//!
//! ```text
//! format 1 = shape:number                      terms          stacks positions
//! format 2 = exercise:text whole:eight-bytes   terms problem  stacks positions
//! format 3 = format 2, and then the term that lists the noted letters, as `[u = x^2]`
//!
//! terms     = list of (tag, then for a number or a name its text; for a symbol or a list the
//!             count of its children; then the children)
//! stacks    = list of (the stack below, task, then for RUN and LEAVE a node; for a join the
//!             location where it began; for JOIN also the location and stack of the waiting side)
//! positions = list of (term, location, stack, list of (key:text, term))
//! ```
//!
//! `shape` and `whole` are the strategy's fingerprints. A number is LEB128. A list, a location and a
//! text are a count and their elements, numbers or UTF-8. A term or a stack is an index in its
//! table, and an entry refers only to earlier ones, so sharing is kept and there can be no cycle.
//! Stack 0 is the empty one, which is not written. The state's term is that of its first position.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use xxhash_rust::xxh3::xxh3_64;

use crate::error::Error;

const CHECKSUM_LENGTH: usize = 6;

/// The kinds of term.
pub(super) mod tag {
    pub(crate) const FALSE: u32 = 0;
    pub(crate) const TRUE: u32 = 1;
    pub(crate) const NUMBER: u32 = 2;
    pub(crate) const VARIABLE: u32 = 3;
    pub(crate) const SYMBOL: u32 = 4;
    pub(crate) const LIST: u32 = 5;
    /// This and all above it: an operator's own number is added.
    pub(crate) const OPERATOR: u32 = 6;
}

/// The kinds of task.
pub(super) mod task {
    pub(crate) const RUN: u32 = 0;
    pub(crate) const LEAVE: u32 = 1;
    pub(crate) const END_ATOMIC: u32 = 2;
    pub(crate) const JOIN: u32 = 3;
    /// A join whose other side has ended.
    pub(crate) const LAST_JOIN: u32 = 4;
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Format {
    One = 1,
    Two,
    /// Only for a state with letters, so that older releases read all others.
    Three,
}

pub(super) fn damaged() -> Error {
    Error::BadState("is damaged; start again from the term".into())
}

pub(super) fn seal(format: Format, mut payload: Vec<u8>) -> String {
    let checksum = checksum(&payload);
    payload.extend(&checksum[..CHECKSUM_LENGTH]);
    format!("s{}.{}", format as u8, URL_SAFE_NO_PAD.encode(payload))
}

/// The payload of a string that is whole.
pub(super) fn unseal(text: &str) -> Result<(Format, Vec<u8>), Error> {
    let parts = text.strip_prefix('s').and_then(|rest| rest.split_once('.'));
    let (format, encoded) = match parts.ok_or_else(damaged)? {
        ("1", encoded) => (Format::One, encoded),
        ("2", encoded) => (Format::Two, encoded),
        ("3", encoded) => (Format::Three, encoded),
        (number, _) if number.parse::<u32>().is_ok_and(|number| number > 3) => {
            return Err(Error::BadState("is in a newer format; upgrade Strat".into()));
        }
        _ => return Err(damaged()),
    };
    let mut payload = URL_SAFE_NO_PAD.decode(encoded).map_err(|_| damaged())?;
    let sum = payload.split_off(payload.len().saturating_sub(CHECKSUM_LENGTH));
    if sum == checksum(&payload)[..CHECKSUM_LENGTH] {
        Ok((format, payload))
    } else {
        Err(damaged())
    }
}

fn checksum(payload: &[u8]) -> [u8; 8] {
    xxh3_64(payload).to_le_bytes()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_one_change_is_noticed() {
        let text = seal(Format::Two, b"a payload".to_vec());
        assert_eq!(unseal(&text), Ok((Format::Two, b"a payload".to_vec())));
        for index in 0..text.len() {
            let other = if &text[index..=index] == "A" { "B" } else { "A" };
            let changed = format!("{}{other}{}", &text[..index], &text[index + 1..]);
            assert_eq!(
                [unseal(&changed), unseal(&text[..index])],
                [Err(damaged()), Err(damaged())]
            );
        }
    }

    #[test]
    fn a_later_format_asks_for_an_upgrade() {
        assert!(unseal("s4.AAAA").unwrap_err().to_string().contains("upgrade"));
    }
}
