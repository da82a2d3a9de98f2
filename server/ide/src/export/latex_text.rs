//! Any text as LaTeX that shows it, with the fonts and commands that every document has.

use strat_engine::greek_in_latex;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

pub(super) const UNKNOWN_CHARACTER: &str = r"\stratchar{";

/// Only TeX knows which characters the document has set up, so this asks it.
pub(super) const UNKNOWN_CHARACTER_DEFINITION: &str = r"  % A character if this document can show it, and else its code point.
  \providecommand{\stratcode}[1]{{\fboxsep=1pt \fbox{\upshape\tiny U+#1}}}
  \providecommand{\stratchar}[2]{\ifdefined\Umathchar
      \iffontchar\font`#1 #1\else\stratcode{#2}\fi
    \else\ifcsname u8:\detokenize{#1}\endcsname
      {\ifnum\pdfstrcmp{\encodingdefault}{OT1}=0 \fontencoding{T1}\selectfont\fi #1}%
    \else\stratcode{#2}\fi\fi}";

/// A word of more letters may not fit on a line.
const LONGEST_WORD: usize = 24;
/// How many letters a sign or a code point can be wide.
const WIDEST_SIGN: usize = 4;

/// `text` so that LaTeX shows it as it is, and can break it over lines.
pub(super) fn text(text: &str) -> String {
    let mut plain = String::new();
    for character in text.nfc().filter(|&character| !is_invisible(character)) {
        match character {
            '\u{a0}' | '\u{202f}' => plain.push('\u{a0}'),
            _ if character.is_whitespace() || character.is_control() => plain.push(' '),
            // Ligatures, and letters in another width or style.
            'ﬀ'..='ﬆ' | '！'..='～' | '𝐀'..='𝟿' => plain.extend(character.nfkc()),
            _ => plain.push(character),
        }
    }
    plain.split(' ').map(word).collect::<Vec<_>>().join(" ")
}

/// The LaTeX of a term, in which all that is not ASCII stands in a `\text` command already.
pub(super) fn formula(latex: &str) -> String {
    let set = |cluster: &str| if cluster.is_ascii() { cluster.into() } else { spelled(cluster) };
    clusters(latex).map(set).collect()
}

fn is_invisible(character: char) -> bool {
    matches!(character, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}'
        | '\u{2060}'..='\u{2069}' | '\u{fe00}'..='\u{fe0f}' | '\u{feff}')
}

fn word(word: &str) -> String {
    let width = |character| if character <= 'ÿ' { 1 } else { WIDEST_SIGN };
    let is_long = word.chars().map(width).sum::<usize>() > LONGEST_WORD;
    let (mut output, mut previous) = (String::new(), "");
    for cluster in clusters(word) {
        if is_long && !previous.is_empty() {
            output += r"\penalty5000 ";
        } else if previous == cluster && ["-", "'", ","].contains(&cluster) {
            // Two of these would merge into a dash or a quotation mark.
            output += "{}";
        }
        output += &spelled(cluster);
        previous = cluster;
    }
    output
}

/// Each character with the combining marks that follow it.
fn clusters(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let marks = &text[text.chars().next()?.len_utf8()..];
        let cluster;
        (cluster, text) =
            text.split_at(text.len() - marks.trim_start_matches(is_combining_mark).len());
        Some(cluster)
    })
}

fn spelled(cluster: &str) -> String {
    let unknown =
        |character| format!("{UNKNOWN_CHARACTER}{character}}}{{{:04X}}}", u32::from(character));
    let one_by_one =
        || cluster.chars().map(|each| known(each).unwrap_or_else(|| unknown(each))).collect();
    if cluster.chars().all(|each| known(each).is_some()) {
        return one_by_one();
    }
    accented(cluster).unwrap_or_else(one_by_one)
}

/// A Latin or a Greek letter with up to two accents.
fn accented(cluster: &str) -> Option<String> {
    let parts: Vec<_> = cluster.nfd().collect();
    let (&letter, marks) = parts.split_first().filter(|(_, marks)| marks.len() <= 2)?;
    let mut accents = marks.iter().map(|mark| ACCENTS.iter().find(|accent| accent.0 == *mark));
    let on = |letter: String, command: &str| {
        (!command.is_empty()).then(|| format!("\\{command}{{{letter}}}"))
    };
    let in_mathematics = |letter: String| {
        let set = accents.clone().try_fold(letter, |letter, accent| on(letter, accent?.2))?;
        Some(format!(r"\ensuremath{{{set}}}"))
    };
    match greek_in_latex(letter) {
        Some(command) => in_mathematics(command.into()),
        None if !letter.is_ascii_alphabetic() => None,
        None if marks == ['\u{20d7}'] => in_mathematics(letter.into()),
        None => accents.try_fold(letter.into(), |letter, accent| on(letter, accent?.1)),
    }
}

fn known(character: char) -> Option<String> {
    let in_table = |table: &[(char, &'static str)]| {
        table.iter().find(|(known, _)| *known == character).map(|(_, command)| *command)
    };
    if let Some(command) = in_table(TEXT_SIGNS) {
        return Some(command.into());
    }
    if let Some(command) = greek_in_latex(character).or_else(|| in_table(MATHEMATICAL_SIGNS)) {
        return Some(format!(r"\ensuremath{{{command}}}"));
    }
    let script =
        |command| Some(format!(r"\{command}{{{}}}", text(&String::from_iter(character.nfkc()))));
    match character {
        '{' | '}' | '$' | '&' | '#' | '%' | '_' => Some(format!("\\{character}")),
        'Ð' | 'Þ' | 'ð' | 'þ' => None,
        ' '..='~' | 'À'..='ÿ' => Some(character.into()),
        '¹' | '²' | '³' | '⁰' | 'ⁱ' | '⁴'..='ⁿ' | 'ˣ' => script("textsuperscript"),
        '₀'..='₎' | 'ₐ'..='ₓ' | 'ₕ'..='ₜ' | 'ᵢ' | 'ⱼ' => script("textsubscript"),
        _ => None,
    }
}

/// A combining mark, with its command in text and in mathematics.
#[rustfmt::skip]
const ACCENTS: &[(char, &str, &str)] = &[
    ('\u{300}', "`", "grave"), ('\u{301}', "'", "acute"), ('\u{302}', "^", "hat"),
    ('\u{303}', "~", "tilde"), ('\u{304}', "=", "bar"), ('\u{305}', "=", "bar"),
    ('\u{306}', "u", "breve"), ('\u{307}', ".", "dot"), ('\u{308}', "\"", "ddot"),
    ('\u{30a}', "r", "mathring"), ('\u{30b}', "H", ""), ('\u{30c}', "v", "check"),
    ('\u{323}', "d", ""), ('\u{327}', "c", ""), ('\u{331}', "b", ""), ('\u{20d7}', "", "vec"),
];

#[rustfmt::skip]
const TEXT_SIGNS: &[(char, &str)] = &[
    ('\\', r"\textbackslash{}"), ('^', r"\textasciicircum{}"), ('~', r"\textasciitilde{}"),
    ('<', r"\textless{}"), ('>', r"\textgreater{}"), ('|', r"\textbar{}"), ('`', r"\`{}"),
    // The default font has no straight quotation mark, and babel makes `"` a command.
    ('"', r"\texttt{\char34}"), ('\u{a0}', "~"),
    ('‘', r"\textquoteleft{}"), ('’', r"\textquoteright{}"), ('“', r"\textquotedblleft{}"),
    ('”', r"\textquotedblright{}"), ('‐', "-{}"), ('‑', r"\mbox{-}"), ('–', r"\textendash{}"),
    ('—', r"\textemdash{}"), ('…', r"\dots{}"), ('ł', r"\l{}"), ('Ł', r"\L{}"), ('œ', r"\oe{}"),
    ('Œ', r"\OE{}"), ('ı', r"\i{}"), ('ĳ', "ij"), ('Ĳ', "IJ"),
];

#[rustfmt::skip]
const MATHEMATICAL_SIGNS: &[(char, &str)] = &[
    ('−', "-"), ('±', r"\pm"), ('∓', r"\mp"), ('×', r"\times"), ('÷', r"\div"), ('·', r"\cdot"),
    ('⋅', r"\cdot"), ('∙', r"\cdot"), ('•', r"\bullet"), ('∘', r"\circ"), ('∗', r"\ast"),
    ('⋆', r"\star"), ('∕', "/"), ('⁄', "/"), ('⊕', r"\oplus"), ('⊖', r"\ominus"),
    ('⊗', r"\otimes"), ('⊙', r"\odot"), ('√', r"\surd"), ('∛', r"\sqrt[3]{}"), ('∜', r"\sqrt[4]{}"),
    ('≤', r"\leq"), ('≥', r"\geq"), ('⩽', r"\leq"), ('⩾', r"\geq"), ('≠', r"\neq"),
    ('≮', r"\not<"), ('≯', r"\not>"), ('≰', r"\not\leq"), ('≱', r"\not\geq"), ('≈', r"\approx"),
    ('≡', r"\equiv"), ('≢', r"\not\equiv"), ('≅', r"\cong"), ('≃', r"\simeq"), ('∼', r"\sim"),
    ('∝', r"\propto"), ('≪', r"\ll"), ('≫', r"\gg"), ('≺', r"\prec"), ('≻', r"\succ"),
    ('≔', ":="), ('∣', r"\mid"), ('∤', r"\not\,\mid"), ('∥', r"\parallel"), ('‖', r"\|"),
    ('¬', r"\lnot"), ('∧', r"\land"), ('∨', r"\lor"), ('⊤', r"\top"), ('⊥', r"\bot"),
    ('∀', r"\forall"), ('∃', r"\exists"), ('∄', r"\not\exists"), ('⊢', r"\vdash"),
    ('⊣', r"\dashv"), ('⊨', r"\models"), ('∈', r"\in"), ('∉', r"\notin"), ('∋', r"\ni"),
    ('⊂', r"\subset"), ('⊃', r"\supset"), ('⊆', r"\subseteq"), ('⊇', r"\supseteq"),
    ('⊄', r"\not\subset"), ('⊈', r"\not\subseteq"), ('∪', r"\cup"), ('∩', r"\cap"),
    ('∖', r"\setminus"), ('∅', r"\emptyset"), ('⊔', r"\sqcup"), ('⊓', r"\sqcap"),
    ('←', r"\leftarrow"), ('→', r"\rightarrow"), ('↔', r"\leftrightarrow"), ('↑', r"\uparrow"),
    ('↓', r"\downarrow"), ('↕', r"\updownarrow"), ('↗', r"\nearrow"), ('↘', r"\searrow"),
    ('↦', r"\mapsto"), ('⇐', r"\Leftarrow"), ('⇒', r"\Rightarrow"), ('⇔', r"\Leftrightarrow"),
    ('⟵', r"\longleftarrow"), ('⟶', r"\longrightarrow"), ('⟷', r"\longleftrightarrow"),
    ('⟸', r"\Longleftarrow"), ('⟹', r"\Longrightarrow"), ('⟺', r"\Longleftrightarrow"),
    ('⇌', r"\rightleftharpoons"), ('∞', r"\infty"), ('∂', r"\partial"), ('∇', r"\nabla"),
    ('∆', r"\Delta"), ('∑', r"\sum"), ('∏', r"\prod"), ('∫', r"\int"), ('∬', r"\iint"),
    ('∮', r"\oint"), ('∠', r"\angle"), ('△', r"\triangle"), ('°', r"^\circ"), ('′', "'"),
    ('″', "''"), ('⋯', r"\cdots"), ('⟨', r"\langle"), ('⟩', r"\rangle"), ('⌊', r"\lfloor"),
    ('⌋', r"\rfloor"), ('⌈', r"\lceil"), ('⌉', r"\rceil"), ('⟦', r"[\![") , ('⟧', r"]\!]"),
    ('ℓ', r"\ell"), ('ℏ', r"\hbar"), ('ℵ', r"\aleph"), ('ℜ', r"\Re"), ('ℑ', r"\Im"),
    ('ℕ', r"\mathbf{N}"), ('ℤ', r"\mathbf{Z}"), ('ℚ', r"\mathbf{Q}"), ('ℝ', r"\mathbf{R}"),
    ('ℂ', r"\mathbf{C}"), ('½', r"\tfrac12"), ('⅓', r"\tfrac13"), ('⅔', r"\tfrac23"),
    ('¼', r"\tfrac14"), ('¾', r"\tfrac34"), ('⅕', r"\tfrac15"), ('⅙', r"\tfrac16"),
    ('⅛', r"\tfrac18"),
];

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_kind_of_character() {
        for (written, set) in [
            (r"50% \ {a}", r"50\% \textbackslash{} \{a\}"),
            ("a--b ''c ?`", r"a-{}-b '{}'c ?\`{}"),
            ("e\u{301}én\tő", r"één \H{o}"),
            ("α ≤ π", r"\ensuremath{\alpha} \ensuremath{\leq} \ensuremath{\pi}"),
            ("x\u{304}² ά", r"\={x}\textsuperscript{2} \ensuremath{\acute{\alpha}}"),
            ("𝑥\u{200b}₁", r"x\textsubscript{1}"),
            ("ж", r"\stratchar{ж}{0436}"),
            ("%\u{301}", "\\%\\stratchar{\u{301}}{0301}"),
        ] {
            assert_eq!(text(written), set);
        }
    }

    #[test]
    fn only_a_long_word_may_break() {
        assert!(!text("vermenigvuldigingsteken").contains("penalty"));
        assert!(
            [text(&"w".repeat(25)), text(&"字".repeat(7))]
                .iter()
                .all(|set| set.contains("penalty"))
        );
    }

    #[test]
    fn a_formula_keeps_its_commands() {
        assert_eq!(formula(r"\frac{\textrm{ő\_1}}{2}"), r"\frac{\textrm{\H{o}\_1}}{2}");
    }
}
