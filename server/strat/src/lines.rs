//! The lines of a stream of requests, in any encoding that a file may have.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Chain, Cursor, Read};
use std::path::Path;

use strat_service::{ErrorCode, Failure, Log, Request};
use strat_syntax::{Encoding, MAX_BYTES};

pub(crate) struct Lines<R> {
    input: BufReader<Chain<Cursor<Vec<u8>>, R>>,
    /// UTF-16 is the whole stream's. Other lines are each decoded by themselves, so that no reply
    /// depends on an earlier request.
    wide: Option<Encoding>,
}

/// `exercise` is for the lines that name none. The error is for a person.
pub(crate) fn read_log(path: &Path, exercise: Option<String>) -> Result<Log, String> {
    let read = || {
        let (mut lines, mut log) = (Lines::new(File::open(path)?)?, Log::new(exercise));
        while let Some(line) = lines.next()? {
            log.add(line.as_deref().ok());
        }
        Ok(log)
    };
    read().map_err(|error: io::Error| format!("cannot read {}: {error}", path.display()))
}

impl<R: Read> Lines<R> {
    /// Waits for two bytes. No request is shorter.
    pub(crate) fn new(mut input: R) -> io::Result<Self> {
        let mut start = Vec::new();
        input.by_ref().take(2).read_to_end(&mut start)?;
        let wide = Encoding::wide(&start);
        Ok(Self { input: BufReader::with_capacity(1 << 16, Cursor::new(start).chain(input)), wide })
    }

    /// Whether the next line is sure to have arrived already.
    pub(crate) fn has_more(&self) -> bool {
        self.wide.is_none() && self.input.buffer().contains(&b'\n')
    }

    /// The next line without a byte order mark, or why it cannot be read.
    pub(crate) fn next(&mut self) -> io::Result<Option<Result<String, Failure>>> {
        let line = match self.wide {
            Some(Encoding::Utf16 { big_endian: true }) => self.wide_line([0, b'\n'])?,
            Some(_) => self.wide_line([b'\n', 0])?,
            None => self.narrow_line()?,
        };
        Ok((!line.is_empty()).then(|| self.decode(line)))
    }

    /// Of a line that is too long, only enough to tell.
    fn narrow_line(&mut self) -> io::Result<Vec<u8>> {
        let mut line = Vec::new();
        self.input.by_ref().take(MAX_BYTES as u64 + 1).read_until(b'\n', &mut line)?;
        if line.len() > MAX_BYTES && !line.ends_with(b"\n") {
            self.input.skip_until(b'\n')?;
        }
        Ok(line)
    }

    /// Goes by whole units, since half of another character can be the byte of a line end.
    fn wide_line(&mut self, line_end: [u8; 2]) -> io::Result<Vec<u8>> {
        let (mut line, mut bytes) = (Vec::new(), self.input.by_ref().bytes());
        while let Some(first) = bytes.next().transpose()? {
            let second = bytes.next().transpose()?;
            if line.len() <= MAX_BYTES {
                line.extend([first].into_iter().chain(second));
            }
            if second.is_none_or(|second| [first, second] == line_end) {
                break;
            }
        }
        Ok(line)
    }

    fn decode(&self, line: Vec<u8>) -> Result<String, Failure> {
        if line.len() > MAX_BYTES {
            return Err(Request::too_large());
        }
        let decoded = self.wide.unwrap_or_else(|| Encoding::narrow(&line)).decode(&line);
        let broken = "this line is not valid UTF-16, which the input began in";
        let decoded = decoded.ok_or_else(|| ErrorCode::BadRequest.because(broken))?;
        // To guess would be to judge a step that the student may not have written.
        match decoded.strays.first() {
            None => Ok(decoded.text),
            Some(stray) => Err(ErrorCode::BadRequest.because(format!(
                "the byte {:#04X} at character {} is not UTF-8, as the rest of this line is",
                stray.byte,
                decoded.text[..stray.span().start].chars().count() + 1
            ))),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lines(bytes: &[u8]) -> Vec<Result<String, String>> {
        let mut lines = Lines::new(bytes).unwrap();
        let all = std::iter::from_fn(|| lines.next().unwrap());
        all.map(|line| line.map_err(|failure| failure.message)).collect()
    }

    #[test]
    fn utf16_ends_a_line_only_at_a_whole_line_end() {
        // Between them, these have the bytes of a line end across two units, in either order.
        let expected = ["{\u{a05}\u{100}\u{a05}⌊𝑥\r\n", "≤"];
        for text in [expected.concat(), format!("\u{feff}{}", expected.concat())] {
            for order in [u16::to_le_bytes, u16::to_be_bytes] {
                let bytes: Vec<_> = text.encode_utf16().flat_map(order).collect();
                assert_eq!(lines(&bytes), expected.map(|line| Ok(line.into())));
                assert!(
                    lines(&bytes[..bytes.len() - 1])[1].as_ref().unwrap_err().contains("UTF-16")
                );
            }
        }
    }

    #[test]
    fn each_other_line_is_decoded_by_itself() {
        assert_eq!(
            lines(b"\xef\xbb\xbf\xc3\xa9\nx\xb2\n\xe2\x89\xa4 \xe9\n"),
            [
                Ok("é\n".into()),
                Ok("x²\n".into()),
                Err("the byte 0xE9 at character 3 is not UTF-8, as the rest of this line is".into())
            ]
        );
    }
}
