//! Classes of characters, and how names are normalised.

use smol_str::SmolStr;
use unicode_normalization::UnicodeNormalization;

pub(crate) fn is_line_break(character: char) -> bool {
    matches!(character, '\n' | '\r')
}

/// Characters that come along with pasted text and show nothing. They count for nothing either.
pub(crate) fn is_invisible(character: char) -> bool {
    matches!(character, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}'..='\u{2064}' | '\u{feff}')
}

#[inline]
pub fn is_space(character: char) -> bool {
    !character.is_ascii_graphic() && (character.is_whitespace() || is_invisible(character))
}

/// What a raised character stands for.
pub fn lowered(character: char) -> Option<char> {
    Some(match character {
        '⁰' => '0',
        '¹' => '1',
        '²' => '2',
        '³' => '3',
        '⁴'..='⁹' => char::from_digit(character as u32 - '⁰' as u32, 10)?,
        '⁻' => '-',
        'ⁿ' => 'n',
        'ˣ' => 'x',
        _ => return None,
    })
}

pub fn starts_name(character: char) -> bool {
    character == '_' || unicode_ident::is_xid_start(character) && lowered(character).is_none()
}

#[inline]
pub fn continues_name(character: char) -> bool {
    if character.is_ascii() {
        return character.is_ascii_alphanumeric() || character == '_';
    }
    // Unicode lets a name hold `·` and its Greek twin, which are a product here.
    let is_operator = matches!(character, '·' | '\u{387}') || lowered(character).is_some();
    unicode_ident::is_xid_continue(character) && !is_operator || matches!(character, '₀'..='₉')
}

/// The length in bytes of the name that `text` starts with; 0 if there is none.
pub(crate) fn name_length(text: &str) -> usize {
    if !text.starts_with(starts_name) {
        return 0;
    }
    let rest = text.trim_start_matches(|next| continues_name(next) || is_invisible(next));
    text.len() - rest.trim_start_matches(['\'', '′']).len()
}

/// Whether all of `text` is one name.
pub fn is_name(text: &str) -> bool {
    !text.is_empty() && name_length(text) == text.len()
}

/// One spelling for all the ways in which a name or a number can be stored.
pub fn normalised(text: &str) -> SmolStr {
    if text.is_ascii() {
        return text.into();
    }
    let visible = text.chars().filter(|&character| !is_invisible(character));
    visible.map(|character| if character == '′' { '\'' } else { character }).nfc().collect()
}
