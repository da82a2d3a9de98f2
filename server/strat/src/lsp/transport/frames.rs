//! Cutting the input into messages. After damage it finds its feet at the next `Content-Length`.

use std::collections::VecDeque;
use std::io::{BufRead, Read};

use serde::de::IgnoredAny;

const LENGTH: &str = "content-length";
/// A greater length is taken for damage, since waiting for that much would swallow the session.
const LONGEST_BODY: u64 = 256 << 20;
const LONGEST_LINE: u64 = 1 << 20;

/// A header without a length that can be used.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct NoLength;

pub(super) struct Frames<R> {
    input: R,
    /// What a wrong length took from the next message.
    overrun: VecDeque<u8>,
}

impl<R: BufRead> Frames<R> {
    pub(super) fn new(input: R) -> Self {
        Self { input, overrun: VecDeque::new() }
    }

    fn at_most(&mut self, length: u64) -> impl BufRead {
        (&mut self.overrun).chain(&mut self.input).take(length)
    }

    /// Other fields are passed over: whatever `Content-Type` says, the protocol has only UTF-8.
    fn header(&mut self) -> Option<Result<u64, NoLength>> {
        let (mut length, mut has_begun) = (None, false);
        loop {
            let mut line = Vec::new();
            self.at_most(LONGEST_LINE)
                .read_until(b'\n', &mut line)
                .ok()
                .filter(|&read| read > 0)?;
            if !line.trim_ascii().is_empty() {
                (length, has_begun) = (length_in(&line).or(length), true);
            } else if has_begun {
                return Some(length.ok_or(NoLength));
            }
        }
    }

    fn body(&mut self, length: u64) -> Option<Vec<u8>> {
        let mut body = Vec::new();
        self.at_most(length).read_to_end(&mut body).ok().filter(|&read| read as u64 == length)?;
        if let Some(end) = start_of_next_header(&body) {
            self.overrun = body.drain(end..).chain(self.overrun.drain(..)).collect();
        }
        Some(body)
    }
}

impl<R: BufRead> Iterator for Frames<R> {
    type Item = Result<Vec<u8>, NoLength>;

    fn next(&mut self) -> Option<Self::Item> {
        match self.header()? {
            Ok(length) => self.body(length).map(Ok),
            Err(damage) => Some(Err(damage)),
        }
    }
}

/// The field need not begin the line: the rest of a damaged message may stand before it.
fn length_in(line: &[u8]) -> Option<u64> {
    let line = String::from_utf8_lossy(line).to_ascii_lowercase();
    let value = line.rsplit_once(LENGTH)?.1.trim_start().strip_prefix(':')?;
    value.trim().parse().ok().filter(|&length| length <= LONGEST_BODY)
}

fn start_of_next_header(body: &[u8]) -> Option<usize> {
    if body.ends_with(b"}") {
        return None;
    }
    let mut values = serde_json::Deserializer::from_slice(body).into_iter::<IgnoredAny>();
    values.next()?.ok()?;
    let rest = &body[values.byte_offset()..];
    let is_header = rest.iter().zip(b"content-").all(|(got, due)| got.eq_ignore_ascii_case(due));
    is_header.then_some(values.byte_offset())
}

pub(super) fn framed(body: &str) -> String {
    format!("Content-Length: {}\r\n\r\n{body}", body.len())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn bodies(input: &str) -> Vec<String> {
        let text = |body| String::from_utf8(body).unwrap();
        Frames::new(input.as_bytes()).map(|frame| frame.map_or("no length".into(), text)).collect()
    }

    #[test]
    fn a_header_may_be_spelled_in_many_ways() {
        for header in [
            "content-length: 2\r\n\r\n",
            "CONTENT-LENGTH :2 \n\n",
            "\r\n\u{feff}Content-Length: 2\r\n\r\n",
            "Content-Type: application/json; charset=UTF-8\r\nContent-Length: 2\r\nX: é\r\n\r\n",
        ] {
            assert_eq!(bodies(&format!("{header}{{}}").repeat(2)), ["{}", "{}"], "{header}");
        }
    }

    #[test]
    fn damage_costs_no_other_message() {
        for (damaged, read) in [
            ("Content-Type: text\r\n\r\n{}", "no length"),
            ("Content-Length: -2\r\n\r\n{}", "no length"),
            ("Content-Length: 99999999999\r\n\r\n{}", "no length"),
            ("Content-Length: 0\r\n\r\n", ""),
            ("Content-Length: 1\r\n\r\n{}", "{"),
            ("Content-Length: 5\r\n\r\n{}", "{}"),
            ("Content-Length: 25\r\n\r\n{}", "{}"),
        ] {
            assert_eq!(bodies(&format!("{damaged}{}", framed("[12]"))), [read, "[12]"]);
        }
    }

    #[test]
    fn half_a_message_is_none() {
        assert_eq!(bodies("Content-Length: 9\r\n\r\n{}"), [""; 0]);
    }
}
