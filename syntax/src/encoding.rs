//! Bytes to text and back, in the encodings that editors save in.

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};

/// How a file was stored, so that it can be written back the same way.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Encoding {
    form: Form,
    has_mark: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Form {
    Utf8,
    Utf16 { big_endian: bool },
    Windows1252,
}

impl Encoding {
    /// The text in `bytes`, without a byte order mark. `None` if they belie their own mark.
    pub fn decode(bytes: &[u8]) -> Option<(String, Self)> {
        let (form, mark) = match bytes {
            [0xef, 0xbb, 0xbf, ..] => (Form::Utf8, 3),
            [0xff, 0xfe, ..] => (Form::Utf16 { big_endian: false }, 2),
            [0xfe, 0xff, ..] => (Form::Utf16 { big_endian: true }, 2),
            // A file starts with an ASCII character, which has a zero beside it in UTF-16.
            [1..=127, 0, ..] => (Form::Utf16 { big_endian: false }, 0),
            [0, 1..=127, ..] => (Form::Utf16 { big_endian: true }, 0),
            _ if str::from_utf8(bytes).is_ok() => (Form::Utf8, 0),
            _ => (Form::Windows1252, 0),
        };
        let decoder = match form {
            Form::Utf8 => encoding_rs::UTF_8,
            Form::Utf16 { big_endian: true } => UTF_16BE,
            Form::Utf16 { big_endian: false } => UTF_16LE,
            Form::Windows1252 => WINDOWS_1252,
        };
        let text = decoder.decode_without_bom_handling_and_without_replacement(&bytes[mark..])?;
        Some((text.into_owned(), Self { form, has_mark: mark > 0 }))
    }

    /// Stores `text`, which holds only characters that were read in this encoding, and ASCII.
    pub fn encode(self, text: &str) -> Vec<u8> {
        let text = format!("{}{text}", if self.has_mark { "\u{feff}" } else { "" });
        match self.form {
            Form::Utf8 => text.into_bytes(),
            Form::Utf16 { big_endian: true } => {
                text.encode_utf16().flat_map(u16::to_be_bytes).collect()
            }
            Form::Utf16 { big_endian: false } => {
                text.encode_utf16().flat_map(u16::to_le_bytes).collect()
            }
            Form::Windows1252 => WINDOWS_1252.encode(&text).0.into_owned(),
        }
    }
}
