//! Bytes to text and back, in the encodings that editors save in.

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::Span;
use crate::lexer::is_space;

const MARK: &str = "\u{feff}";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    Utf16 { big_endian: bool },
    Windows1252,
}

impl Encoding {
    /// UTF-16, if the first two bytes show it.
    pub fn wide(bytes: &[u8]) -> Option<Self> {
        // Text without a mark starts with an ASCII character, which has a zero beside it.
        match bytes {
            [0xff, 0xfe, ..] | [1..=127, 0, ..] => Some(Self::Utf16 { big_endian: false }),
            [0xfe, 0xff, ..] | [0, 1..=127, ..] => Some(Self::Utf16 { big_endian: true }),
            _ => None,
        }
    }

    /// UTF-8 or Windows-1252.
    ///
    /// Bytes that are not all UTF-8 may be either. Windows-1252 can form a UTF-8 sequence by
    /// accident, as the end of `„Maß“` does, so one sequence alone decides only if it stands for
    /// what authors write: in Windows-1252 that would be a letter such as `Ã` before a sign.
    pub fn narrow(bytes: &[u8]) -> Self {
        if bytes.starts_with(MARK.as_bytes()) || str::from_utf8(bytes).is_ok() {
            return Self::Utf8;
        }
        let strays: usize = bytes.utf8_chunks().map(|chunk| chunk.invalid().len()).sum();
        let characters = bytes.utf8_chunks().flat_map(|chunk| chunk.valid().chars());
        let mut sequences = characters.filter(|character| !character.is_ascii());
        // Latin, accents, Greek and Cyrillic; punctuation and mathematics; mathematical letters.
        let is_telling = |character| {
            matches!(character, '\u{a0}'..='\u{17f}' | '\u{300}'..='\u{45f}')
                || matches!(character, '\u{2000}'..='\u{2aff}' | '\u{1d400}'..='\u{1d7ff}')
        };
        if sequences.clone().count() > strays || sequences.any(is_telling) {
            Self::Utf8
        } else {
            Self::Windows1252
        }
    }

    /// `None` for UTF-16 that is cut off, or has half of a surrogate pair.
    pub fn decode(self, bytes: &[u8]) -> Option<Decoded> {
        let (mut text, mut strays) = match self {
            Self::Utf8 => with_strays(bytes),
            Self::Windows1252 => (windows_1252(bytes), Vec::new()),
            Self::Utf16 { big_endian } => {
                let decoder = if big_endian { UTF_16BE } else { UTF_16LE };
                let text = decoder.decode_without_bom_handling_and_without_replacement(bytes)?;
                (text.into_owned(), Vec::new())
            }
        };
        let has_mark = text.starts_with(MARK);
        if has_mark {
            text.drain(..MARK.len());
            strays.iter_mut().for_each(|stray| stray.offset -= MARK.len());
        }
        Some(Decoded { text, strays, encoding: self, has_mark })
    }
}

/// A byte in UTF-8 text that is no UTF-8. It is read as Windows-1252, where it most likely is from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct StrayByte {
    pub byte: u8,
    pub read_as: char,
    offset: usize,
}

impl StrayByte {
    /// Where it is in the decoded text.
    pub fn span(self) -> Span {
        Span::new(self.offset, self.offset + self.read_as.len_utf8())
    }
}

/// A text without its byte order mark, and how it was stored.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Decoded {
    pub text: String,
    /// In the order of the text.
    pub strays: Vec<StrayByte>,
    encoding: Encoding,
    has_mark: bool,
}

impl From<String> for Decoded {
    fn from(text: String) -> Self {
        Self { text, strays: Vec::new(), encoding: Encoding::Utf8, has_mark: false }
    }
}

impl Decoded {
    /// Decodes a whole file. `None` if it starts as UTF-16 and does not go on so.
    pub fn new(bytes: &[u8]) -> Option<Self> {
        Encoding::wide(bytes).unwrap_or_else(|| Encoding::narrow(bytes)).decode(bytes)
    }

    /// Stores `respaced`, which differs from the text only in its white space, the same way.
    pub fn encode(&self, respaced: &str) -> Vec<u8> {
        let mark = if self.has_mark { MARK } else { "" };
        let units = || mark.encode_utf16().chain(respaced.encode_utf16());
        match self.encoding {
            Encoding::Utf8 => [mark.as_bytes(), &self.restore_strays(respaced)].concat(),
            Encoding::Utf16 { big_endian: true } => units().flat_map(u16::to_be_bytes).collect(),
            Encoding::Utf16 { big_endian: false } => units().flat_map(u16::to_le_bytes).collect(),
            Encoding::Windows1252 => WINDOWS_1252.encode(respaced).0.into_owned(),
        }
    }

    /// What a stray byte stands for is a guess, which is for the author to confirm.
    fn restore_strays(&self, respaced: &str) -> Vec<u8> {
        let is_visible = |&(_, character): &(usize, char)| !is_space(character);
        let pairs = self.text.char_indices().filter(is_visible);
        let pairs = pairs.zip(respaced.char_indices().filter(is_visible));
        let (mut bytes, mut copied) = (Vec::new(), 0);
        for ((old, _), (new, character)) in pairs {
            if let Ok(index) = self.strays.binary_search_by_key(&old, |stray| stray.offset) {
                bytes.extend(respaced[copied..new].bytes().chain([self.strays[index].byte]));
                copied = new + character.len_utf8();
            }
        }
        bytes.extend(respaced[copied..].bytes());
        bytes
    }
}

fn windows_1252(bytes: &[u8]) -> String {
    WINDOWS_1252.decode_without_bom_handling(bytes).0.into_owned()
}

fn with_strays(bytes: &[u8]) -> (String, Vec<StrayByte>) {
    let (mut text, mut strays) = (String::with_capacity(bytes.len()), Vec::new());
    for chunk in bytes.utf8_chunks() {
        text += chunk.valid();
        for (&byte, read_as) in chunk.invalid().iter().zip(windows_1252(chunk.invalid()).chars()) {
            strays.push(StrayByte { byte, read_as, offset: text.len() });
            text.push(read_as);
        }
    }
    (text, strays)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn in_windows_1252(text: &str) -> Vec<u8> {
        WINDOWS_1252.encode(text).0.into_owned()
    }

    #[test]
    fn text_comes_back_in_its_own_encoding() {
        let text = "rule É: a × b => b\r\n";
        let marked = format!("{MARK}{text}");
        for bytes in [
            text.into(),
            marked.clone().into(),
            marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            in_windows_1252(text),
        ] {
            let decoded = Decoded::new(&bytes).unwrap();
            assert_eq!((decoded.text.as_str(), &decoded.strays[..]), (text, &[][..]));
            assert_eq!(decoded.encode(text), bytes);
        }
        assert_eq!(Decoded::new(&[0xff, 0xfe, b'a']), None);
    }

    #[test]
    fn a_stray_byte_leaves_the_utf8_around_it_alone() {
        for around in ["≤", "é", "μ", "𝑥", "数学", MARK] {
            let bytes = [around.as_bytes(), b" // caf\xe9"].concat();
            let decoded = Decoded::new(&bytes).unwrap();
            assert_eq!(decoded.text, format!("{} // café", around.trim_start_matches(MARK)));
            let [stray] = decoded.strays[..] else { panic!("{decoded:?}") };
            assert_eq!((stray.byte, &decoded.text[stray.span().range()]), (0xe9, "é"));
        }
    }

    #[test]
    fn an_accidental_sequence_does_not_make_windows_1252_utf8() {
        for text in ["„Maß“", "CAFÉ’S en één", "2 ×½ é", "«\u{a0}été\u{a0}»"] {
            let decoded = Decoded::new(&in_windows_1252(text)).unwrap();
            assert_eq!((decoded.text.as_str(), decoded.strays.len()), (text, 0));
        }
    }

    #[test]
    fn respacing_keeps_a_stray_byte() {
        let decoded = Decoded::new(b"\xc3\xa9   \xe9\xa0 \xc3\xa9").unwrap();
        assert_eq!(decoded.encode("é é é\n"), b"\xc3\xa9 \xe9 \xc3\xa9\n");
    }
}
