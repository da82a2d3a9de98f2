//! Finding the brackets of a pair, a set or an interval, which may not match: `(2, 5]`, `]2; 5[`.
//! They and their separators get tokens of their own, so that the parser need not look ahead.

use super::context::Setting;
use super::habits::{ends_operand, mark};
use crate::paper::FENCES;
use crate::tokens::{Dialect, Kind, Token};

/// The symbol's name follows it, or nothing for a plain list. No keyboard has these.
pub(super) const OPEN: char = '\u{e002}';
pub(super) const NEXT: &str = "\u{e003}";
pub(super) const CLOSE: &str = "\u{e004}";

pub(super) fn with_fences(tokens: &[Token], dialect: Dialect, setting: Setting) -> Vec<Token> {
    let mut tokens = with_usual_signs(tokens, dialect, setting);
    let mut open: Vec<(usize, Vec<usize>)> = Vec::new();
    for at in 0..tokens.len() {
        match &*tokens[at].text {
            "(" | "[" | "{" | r"\{" => open.push((at, Vec::new())),
            "," | ";" | "|" | "∣" | ":" => {
                open.last_mut().into_iter().for_each(|it| it.1.push(at))
            }
            ")" | "]" | "}" | r"\}" => {
                if let Some((start, signs)) = open.pop() {
                    mark_fence(&mut tokens, [start, at], &signs, setting);
                }
            }
            _ => {}
        }
    }
    tokens
}

/// Whether an operand has just ended, so that a bracket here is a factor's or a function's.
fn is_after_operand(before: Option<&Token>, setting: Setting) -> bool {
    before.is_some_and(|token| ends_operand(token) && setting.connective(&token.text).is_none())
}

/// One spelling for what countries and keyboards write in their own ways.
fn with_usual_signs(tokens: &[Token], dialect: Dialect, setting: Setting) -> Vec<Token> {
    let mut usual: Vec<Token> = Vec::new();
    for (at, token) in tokens.iter().enumerate() {
        let before = usual.last().map_or("", |last| &*last.text);
        let next = tokens.get(at + 1).map_or("", |next| &*next.text);
        let is_union = |text| ["∪", "U", "u"].contains(&text) || setting.connective(text).is_some();
        let signs: &[&str] = match &*token.text {
            text if setting.knows(text) || setting.table.grammar(dialect).declares(text) => &[],
            "\\" if next == "}" || next == "{" && !is_after_operand(usual.last(), setting) => {
                continue;
            }
            "{" if dialect == Dialect::Text => &[r"\{"],
            "}" if dialect == Dialect::Text => &[r"\}"],
            "∅" | "ø" | "Ø" => &[r"\{", r"\}"],
            "⟨" | "〈" => &["("],
            "⟩" | "〉" => &[")"],
            "]" if ["", "∈", "=", "∪"].contains(&before) || is_union(before) => &["("],
            "[" if next.is_empty() || is_union(next) => &[")"],
            "←" => &["-", "∞"],
            "→" if [",", ";"].contains(&before) => &["∞"],
            "in" => &["∈"],
            "U" | "u" if [")", "]", r"\}"].contains(&before) => &["∪"],
            _ => &[],
        };
        let letter = match &*token.text {
            r"\mathbb{R}" => Some("ℝ"),
            r"\mathbb{L}" => Some("L"),
            _ => None,
        };
        match (signs, letter) {
            (_, Some(name)) => usual.push(Token { kind: Kind::Name, ..mark(name, token, token) }),
            ([], None) => usual.push(token.clone()),
            _ => usual.extend(signs.iter().map(|sign| mark(sign, token, token))),
        }
    }
    usual
}

fn mark_fence(tokens: &mut [Token], [start, end]: [usize; 2], signs: &[usize], setting: Setting) {
    let brackets = [start, end].map(|at| tokens[at].text.trim_start_matches('\\'));
    let is_set = tokens[start].text == r"\{";
    let fence =
        FENCES.iter().find(|fence| fence.text == brackets && (is_set || brackets[0] != "{"));
    let symbol = fence.map(|fence| fence.symbol).or((brackets == ["[", "]"]).then_some(""));
    let separators = separators(tokens, signs, is_set, setting);
    let stands_alone = !is_after_operand(tokens[..start].last(), setting);
    let Some(symbol) = symbol.filter(|_| stands_alone && (is_set || !separators.is_empty())) else {
        return;
    };
    let texts = [(start, &*format!("{OPEN}{symbol}")), (end, CLOSE)]
        .map(|(at, text)| (at, text.to_owned()));
    for (at, text) in texts.into_iter().chain(separators.into_iter().map(|at| (at, NEXT.into()))) {
        tokens[at] = mark(&text, &tokens[at], &tokens[at]);
    }
}

/// Which of the `signs` between two brackets part one term from the next.
fn separators(tokens: &[Token], signs: &[usize], is_set: bool, setting: Setting) -> Vec<usize> {
    let spelled = |texts: &[&str]| {
        Vec::from_iter(signs.iter().copied().filter(|&at| texts.contains(&&*tokens[at].text)))
    };
    let is_in_number = |&at: &usize| {
        let [whole, comma, part] = [at - 1, at, at + 1].map(|at| &tokens[at]);
        whole.is_integer()
            && part.is_integer()
            && (whole.span.end, comma.span.end) == (comma.span.start, part.span.start)
    };
    let (tight, clear): (Vec<_>, Vec<_>) = spelled(&[",", ";"])
        .into_iter()
        .partition(|at| tokens[*at].text == "," && is_in_number(at));
    let bars = spelled(&["|", "∣"]);
    let stands_between = |&at: &usize| ends_operand(&tokens[at - 1]) && tokens[at + 1].text != ")";
    // `{x | x > 3}`, and the German `(2|3)`.
    let divider = match spelled(&["|", "∣", ":"]).first() {
        Some(&first)
            if is_set
                && tokens[first - 1].kind == Kind::Name
                && (tokens[first].text == ":" || bars.len() % 2 == 1) =>
        {
            vec![first]
        }
        _ if !is_set && clear.is_empty() && bars.iter().all(stands_between) => bars,
        _ => Vec::new(),
    };
    let parts_thousands =
        |&at: &usize| is_set && clear.is_empty() && tokens[at + 1].text.len() == 3;
    let are_in_numbers = match setting.writing.language.has_decimal_comma {
        true => is_set || !clear.is_empty() || !divider.is_empty() || tight.len() > 1,
        false => tight.iter().any(parts_thousands),
    };
    [clear, divider, if are_in_numbers { Vec::new() } else { tight }].concat()
}
