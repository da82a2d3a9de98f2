//! Characters: those that stand for another, and those that LaTeX has a command for.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

/// The one character that Unicode gives as the plain form of `character`.
fn decomposed(character: char) -> Option<char> {
    let mut plain = character.nfkc();
    plain.next().filter(|_| plain.next().is_none())
}

/// The plain digit or punctuation for one from another keyboard.
pub(super) fn plain_mark(character: char) -> char {
    match character {
        'ˆ' => '^',
        '〖' => '(',
        '〗' => ')',
        '’' | '′' | '´' => '\'',
        '！'..='～' | '𝟎'..='𝟿' => decomposed(character).unwrap_or(character),
        _ => character,
    }
}

/// The plain letter for an italic or a bold one, as in a formula copied from a word processor.
pub(super) fn plain_letter(character: char) -> char {
    match character {
        '𝐀'..='𝒛' | '𝖠'..='𝟋' | 'ℎ' | 'ℯ' | 'ⅆ' | 'ⅇ' => {
            decomposed(character).unwrap_or(character)
        }
        _ => character,
    }
}

/// The Latin letter that a Cyrillic or Greek one cannot be told from.
pub(super) fn latin_twin(character: char) -> char {
    let mut twins =
        "аеорсухАВЕКМНОРСТХοΑΒΕΖΗΙΚΜΝΟΡΤΧ".chars().zip("aeopcyxABEKMHOPCTXoABEZHIKMNOPTX".chars());
    twins.find(|pair| pair.0 == character).map_or(character, |pair| pair.1)
}

/// What a raised character stands for.
pub(super) fn lowered(character: char) -> Option<char> {
    match character {
        '⁻' => Some('-'),
        '¹' | '²' | '³' | 'ʰ'..='ʸ' | 'ˡ'..='ˣ' | 'ᴬ'..='ᵛ' | 'ᶜ'..='ᶻ' | '⁰'..='ⁿ' => {
            decomposed(character).filter(char::is_ascii)
        }
        _ => None,
    }
}

pub(super) fn subscript(digit: char) -> Option<char> {
    char::from_u32('₀' as u32 + digit.to_digit(10)?)
}

/// The digit that a subscript stands for.
pub(super) fn raised(character: char) -> Option<char> {
    char::from_digit((character as u32).checked_sub('₀' as u32)?, 10)
}

/// `1/2` for `½`.
pub(super) fn vulgar_fraction(character: char) -> Option<String> {
    matches!(character, '¼'..='¾' | '⅐'..='⅞')
        .then(|| character.nfkc().map(|part| if part == '⁄' { '/' } else { part }).collect())
}

/// The command for a sign, if LaTeX has one without a package.
pub(super) fn sign_in_latex(sign: char) -> Option<&'static str> {
    let sign = if sign == '·' { '⋅' } else { sign };
    let commands = SIGNS.iter().find(|row| row.0 == sign).map(|row| row.1);
    commands.and_then(|all| all.split(' ').next()).or_else(|| greek_in_latex(sign))
}

/// The character that a command sets.
pub(super) fn of_command(command: &str) -> Option<char> {
    static CHARACTERS: LazyLock<FxHashMap<&str, char>> = LazyLock::new(|| {
        let rows = SIGNS.iter().chain(GREEK).chain(READ_ONLY);
        rows.flat_map(|&(sign, all)| all.split(' ').map(move |each| (each, sign))).collect()
    });
    CHARACTERS.get(command).copied()
}

/// The script letters that have a character of their own, with their arguments of `\mathcal`.
#[rustfmt::skip]
pub(super) const SCRIPT: [(char, char); 8] = [
    ('ℬ', 'B'), ('ℰ', 'E'), ('ℱ', 'F'), ('ℋ', 'H'), ('ℐ', 'I'), ('ℒ', 'L'), ('ℳ', 'M'), ('ℛ', 'R'),
];

/// The first command is the one that is printed.
#[rustfmt::skip]
const SIGNS: &[(char, &str)] = &[
    ('⋅', r"\cdot \cdotp"), ('×', r"\times"), ('÷', r"\div"), ('±', r"\pm"), ('∓', r"\mp"),
    ('≤', r"\leq \le \leqslant"), ('≥', r"\geq \ge \geqslant"), ('≠', r"\neq \ne"),
    ('∨', r"\lor \vee"), ('∧', r"\land \wedge"), ('¬', r"\lnot \neg"), ('⊤', r"\top"), ('⊥', r"\bot \perp"),
    ('→', r"\rightarrow \to \longrightarrow \rarr"), ('↔', r"\leftrightarrow \longleftrightarrow \harr"),
    ('⇒', r"\Rightarrow \implies \Longrightarrow \rArr"), ('⇔', r"\Leftrightarrow \iff \Longleftrightarrow \hArr"),
    ('←', r"\leftarrow \gets"), ('⇐', r"\Leftarrow"), ('↦', r"\mapsto"), ('↑', r"\uparrow"), ('↓', r"\downarrow"),
    ('∪', r"\cup"), ('∩', r"\cap"), ('∖', r"\setminus \smallsetminus"), ('∅', r"\emptyset \varnothing"),
    ('∈', r"\in"), ('∉', r"\notin"), ('∋', r"\ni"), ('⊂', r"\subset"), ('⊃', r"\supset"),
    ('⊆', r"\subseteq"), ('⊇', r"\supseteq"), ('⊎', r"\uplus"), ('⊓', r"\sqcap"), ('⊔', r"\sqcup"),
    ('⊑', r"\sqsubseteq"), ('⊒', r"\sqsupseteq"), ('⋃', r"\bigcup"), ('⋂', r"\bigcap"),
    ('∘', r"\circ"), ('•', r"\bullet"), ('∗', r"\ast"), ('⋆', r"\star"), ('⋄', r"\diamond"), ('△', r"\triangle"),
    ('⊕', r"\oplus"), ('⊖', r"\ominus"), ('⊗', r"\otimes"), ('⊘', r"\oslash"), ('⊙', r"\odot"), ('†', r"\dagger"),
    ('≡', r"\equiv"), ('≈', r"\approx"), ('≅', r"\cong"), ('≃', r"\simeq"), ('∼', r"\sim"), ('∝', r"\propto"),
    ('≺', r"\prec"), ('≻', r"\succ"), ('≪', r"\ll"), ('≫', r"\gg"), ('⋈', r"\bowtie"),
    ('⊢', r"\vdash"), ('⊣', r"\dashv"), ('⊨', r"\models"), ('∥', r"\parallel"), ('∠', r"\angle"),
    ('∀', r"\forall"), ('∃', r"\exists"), ('∂', r"\partial"), ('∇', r"\nabla"), ('∞', r"\infty"),
    ('∫', r"\int"), ('∮', r"\oint"), ('∑', r"\sum"), ('∏', r"\prod"), ('℘', r"\wp"), ('√', r"\surd"),
    ('⟨', r"\langle"), ('⟩', r"\rangle"), ('⌊', r"\lfloor"), ('⌋', r"\rfloor"), ('⌈', r"\lceil"), ('⌉', r"\rceil"),
    ('‖', r"\| \Vert \lVert \rVert"), ('⟦', r"[\![ \llbracket"), ('⟧', r"]\!] \rrbracket"),
];

#[rustfmt::skip]
const READ_ONLY: &[(char, &str)] = &[
    ('<', r"\lt"), ('>', r"\gt"), ('|', r"\vert \mid \lvert \rvert"), (':', r"\colon"),
    ('[', r"\lbrack"), (']', r"\rbrack"), ('(', r"\lparen"), (')', r"\rparen"), ('\'', r"\prime"),
    ('e', r"\exponentialE"), ('d', r"\differentialD"), ('i', r"\imaginaryI"), ('∴', r"\therefore"),
    ('ℝ', r"\R \Reals"),
];

/// What sets a Greek letter in LaTeX's mathematics. Those that look Latin have no command.
pub fn greek_in_latex(letter: char) -> Option<&'static str> {
    GREEK.iter().find(|(known, _)| *known == letter).map(|(_, command)| *command)
}

/// Whether a name is one letter, or the name of a Greek one, with or without an index.
pub fn is_one_letter(name: &str) -> bool {
    let is_past_it = |next: char| !next.is_alphabetic() || raised(next).is_some();
    let stem = name.split(is_past_it).next().unwrap_or(name);
    stem.chars().count() == 1 || GREEK.iter().any(|(_, command)| command[1..] == *stem)
}

#[rustfmt::skip]
const GREEK: &[(char, &str)] = &[
    ('α', r"\alpha"), ('β', r"\beta"), ('γ', r"\gamma"), ('δ', r"\delta"), ('ε', r"\varepsilon"),
    ('ζ', r"\zeta"), ('η', r"\eta"), ('θ', r"\theta"), ('ι', r"\iota"), ('κ', r"\kappa"),
    ('λ', r"\lambda"), ('μ', r"\mu"), ('ν', r"\nu"), ('ξ', r"\xi"), ('ο', r"\mathrm{o}"),
    ('π', r"\pi"), ('ρ', r"\rho"), ('ς', r"\varsigma"), ('σ', r"\sigma"), ('τ', r"\tau"),
    ('υ', r"\upsilon"), ('φ', r"\varphi"), ('χ', r"\chi"), ('ψ', r"\psi"), ('ω', r"\omega"),
    ('ϵ', r"\epsilon"), ('ϑ', r"\vartheta"), ('ϕ', r"\phi"), ('ϖ', r"\varpi"), ('ϱ', r"\varrho"),
    ('Α', r"\mathrm{A}"), ('Β', r"\mathrm{B}"), ('Γ', r"\Gamma"), ('Δ', r"\Delta"),
    ('Ε', r"\mathrm{E}"), ('Ζ', r"\mathrm{Z}"), ('Η', r"\mathrm{H}"), ('Θ', r"\Theta"),
    ('Ι', r"\mathrm{I}"), ('Κ', r"\mathrm{K}"), ('Λ', r"\Lambda"), ('Μ', r"\mathrm{M}"),
    ('Ν', r"\mathrm{N}"), ('Ξ', r"\Xi"), ('Ο', r"\mathrm{O}"), ('Π', r"\Pi"),
    ('Ρ', r"\mathrm{P}"), ('Σ', r"\Sigma"), ('Τ', r"\mathrm{T}"), ('Υ', r"\Upsilon"),
    ('Φ', r"\Phi"), ('Χ', r"\mathrm{X}"), ('Ψ', r"\Psi"), ('Ω', r"\Omega"),
];

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_printed_command_is_read_as_its_sign() {
        for &(sign, _) in SIGNS {
            assert_eq!(of_command(sign_in_latex(sign).unwrap()), Some(sign));
        }
    }

    #[test]
    fn characters_that_stand_for_others() {
        assert_eq!("２＋ˆ".chars().map(plain_mark).collect::<String>(), "2+^");
        assert_eq!("𝑥𝐲ℎ𝜋𝒫ℝ".chars().map(plain_letter).collect::<String>(), "xyhπ𝒫ℝ");
        assert_eq!("⁻¹ⁿ⁺ᶜᵀˣa₁".chars().filter_map(lowered).collect::<String>(), "-1n+cTx");
        assert_eq!(vulgar_fraction('⅒').as_deref(), Some("1/10"));
    }
}
