//! What a declared form prints: its signs with their spaces, in text, LaTeX and MathML.

use crate::characters::{lowered, sign_in_latex};
use crate::declared::Piece;

/// The room that a sign gets beside an operand.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Room {
    None,
    After,
    Around,
}

fn is_word(sign: &str) -> bool {
    let letters = sign.chars().filter(|&next| next.is_alphabetic() && lowered(next).is_none());
    letters.count() > 1 || sign.starts_with(|first: char| first.is_ascii_alphanumeric())
}

/// For each sign of `form`, what `write` makes of it, given whether it has room before and after.
fn written(form: &[Piece], write: impl Fn(&str, [bool; 2]) -> String) -> Vec<Piece> {
    let piece = |(index, piece): (usize, &Piece)| {
        let Piece::Sign(sign) = piece else { return piece.clone() };
        let (bare, [is_first, is_last]) = (sign.trim(), [index == 0, index + 1 == form.len()]);
        let room = match bare {
            _ if is_word(bare) => Room::Around,
            _ if is_first || is_last || bare == "." => Room::None,
            _ if bare.contains(|next| "()[]{}⟨⟩⟦⟧_".contains(next)) => Room::None,
            "," | ";" | ":" if !matches!(form, [Piece::Slot(_), _, Piece::Slot(_)]) => Room::After,
            _ => Room::Around,
        };
        let sides = if bare.len() < sign.len() {
            [sign.starts_with(' '), sign.ends_with(' ')]
        } else {
            [room == Room::Around, room != Room::None]
        };
        Piece::Sign(write(bare, [sides[0] && !is_first, sides[1] && !is_last]))
    };
    form.iter().enumerate().map(piece).collect()
}

fn padded(sign: &str, [before, after]: [bool; 2], space: &str) -> String {
    format!("{}{sign}{}", space.repeat(before.into()), space.repeat(after.into()))
}

/// Two terms side by side get `space` between them.
fn apart(mut form: Vec<Piece>, space: &str) -> Vec<Piece> {
    if let [Piece::Slot(_), Piece::Slot(_)] = form[..] {
        form.insert(1, Piece::Sign(space.into()));
    }
    form
}

/// One letter that is declared with room only before it, as the `d` of `∫ f dx` is.
pub(crate) fn is_differential(piece: &Piece) -> bool {
    matches!(piece, Piece::Sign(sign) if matches!(sign.as_bytes(), [b' ', b'a'..=b'z']))
}

pub(super) fn text(form: &[Piece]) -> Vec<Piece> {
    // A sign such as `.x` or `d_` would join the name beside it.
    let joins = |end: Option<char>| end.is_some_and(|end| end.is_ascii_alphanumeric());
    let mut spaced = written(form, |sign, sides| padded(sign, sides, " "));
    for (piece, declared) in spaced.iter_mut().zip(form).rev().skip(1) {
        if let Piece::Sign(sign) = piece
            && joins(sign.chars().last())
            && !is_differential(declared)
        {
            sign.push(' ');
        }
    }
    apart(spaced, " ")
}

/// The LaTeX for a form that has no `latex:` line.
pub(super) fn default_latex(form: &[Piece]) -> Vec<Piece> {
    written(form, |sign, sides| {
        let latex = in_latex(sign);
        let mut characters = sign.chars();
        let has_own_room =
            characters.next().and_then(sign_in_latex).is_some() && characters.next().is_none();
        match sides {
            [true, true] if has_own_room => latex,
            [true, true] if !is_word(sign) => format!(r"\mathbin{{{latex}}}"),
            _ => padded(&latex, sides, r"\;"),
        }
    })
}

/// Sets a string of text as it looks.
pub(super) fn in_latex(mut sign: &str) -> String {
    let mut latex = String::new();
    while let Some(first) = sign.chars().next() {
        let run = |belongs: fn(char) -> bool| {
            &sign[..sign.len() - sign.trim_start_matches(belongs).len()]
        };
        let (raised, word) =
            (run(|next| lowered(next).is_some()), run(|next| next.is_ascii_alphabetic()));
        latex += &match first {
            _ if !raised.is_empty() => {
                format!("^{{{}}}", String::from_iter(raised.chars().filter_map(lowered)))
            }
            _ if !word.is_empty() => format!(r"\mathrm{{{word}}}"),
            '{' | '}' | '#' | '%' | '&' | '$' | '_' => format!(r"\{first}"),
            '\\' => r"\backslash ".into(),
            '~' => r"\sim ".into(),
            '^' => r"\text{\textasciicircum}".into(),
            '°' => r"^{\circ}".into(),
            '′' => "'".into(),
            ' ' => r"\;".into(),
            _ if first.is_ascii() => first.into(),
            _ => sign_in_latex(first)
                .map_or_else(|| format!(r"\text{{{first}}}"), |name| format!("{name} ")),
        };
        sign = &sign[raised.len().max(word.len()).max(first.len_utf8())..];
    }
    latex
}

/// Gives braces to an operand that is a script or the argument of an accent, or that has a script.
pub(super) fn latex(form: &[Piece]) -> Vec<Piece> {
    let sign = |index: Option<usize>| match form.get(index?)? {
        Piece::Sign(sign) => Some(sign.trim()),
        Piece::Slot(_) => None,
    };
    let mut pieces = Vec::new();
    for (index, piece) in form.iter().enumerate() {
        let is_script = sign(index.checked_sub(1)).is_some_and(takes_argument);
        let has_script =
            sign(Some(index + 1)).is_some_and(|after| after.starts_with(['^', '_', '\'']));
        match piece {
            Piece::Slot(_) if is_script || has_script => {
                pieces.extend([Piece::Sign("{".into()), piece.clone(), Piece::Sign("}".into())]);
            }
            Piece::Slot(_) => pieces.push(piece.clone()),
            Piece::Sign(sign) => {
                let is_joined = sign.trim_start().starts_with(['^', '_', '\'', '}']) || index == 0;
                let ends_in_letter = sign.ends_with(|last: char| last.is_ascii_alphabetic());
                let is_infix = !is_joined && index + 1 < form.len() && !sign.ends_with(['{', ' ']);
                pieces.push(Piece::Sign(padded(
                    sign,
                    [!is_joined, is_infix || ends_in_letter],
                    " ",
                )));
            }
        }
    }
    apart(pieces, r"\;")
}

/// Whether what follows `latex` would be its argument.
pub(super) fn takes_argument(latex: &str) -> bool {
    let accents =
        ["overline", "underline", "bar", "hat", "widehat", "tilde", "widetilde", "vec", "sqrt"];
    let latex = latex.trim_end();
    latex.ends_with(['^', '_']) && !latex.ends_with(r"\_")
        || latex.rsplit_once('\\').is_some_and(|(_, command)| accents.contains(&command))
}

pub(super) fn mathml(form: &[Piece]) -> Vec<Piece> {
    const SPACE: &str = "<mspace width=\"0.28em\"></mspace>";
    let escaped = |text: &str| text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    let sign = |text: String| Piece::Sign(text);
    if let [slot @ Piece::Slot(_), Piece::Sign(raised)] = form
        && let Some(script) = raised.chars().map(lowered).collect::<Option<String>>()
    {
        let end = format!("</mrow><mtext>{}</mtext></msup>", script.replace('-', "−"));
        return vec![sign("<msup><mrow>".into()), slot.clone(), sign(end)];
    }
    let pieces = written(form, |text, sides| {
        let element = if text.starts_with(char::is_alphanumeric) {
            format!("<mi>{}</mi>", escaped(text))
        } else {
            format!("<mo lspace=\"0\" rspace=\"0\">{}</mo>", escaped(text))
        };
        padded(&element, sides, SPACE)
    });
    [vec![sign("<mrow>".into())], apart(pieces, SPACE), vec![sign("</mrow>".into())]].concat()
}
