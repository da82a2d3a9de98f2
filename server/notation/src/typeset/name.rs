//! How a name is set. One letter is italic, and a word upright, so that `ab` is not taken for the
//! product of `a` and `b`. An `_` stays what it is, as `x_1` and `x₁` are two names.

use strat_term::Elementary;

use crate::characters::{SCRIPT, greek_in_latex};

/// A name in its three parts, such as `x`, `₁₂` and `'`.
pub(super) struct Name<'a> {
    stem: &'a str,
    subscript: &'a str,
    primes: &'a str,
}

impl<'a> Name<'a> {
    pub(super) fn of(name: &'a str) -> Self {
        let bare = name.trim_end_matches('\'');
        let stem = bare.trim_end_matches(|last| matches!(last, '₀'..='₉'));
        Self { stem, subscript: &bare[stem.len()..], primes: &name[bare.len()..] }
    }

    pub(super) fn is_letter(&self) -> bool {
        self.stem.chars().count() == 1 && self.stem.starts_with(char::is_alphabetic)
    }

    fn subscript_digits(&self) -> String {
        self.subscript
            .chars()
            .filter_map(|low| char::from_digit(low as u32 - '₀' as u32, 10))
            .collect()
    }

    pub(super) fn latex(&self) -> String {
        let escaped = escaped(self.stem);
        let plain = self.stem.chars().map(in_mathematics).collect::<Option<String>>();
        let stem = match (plain, self.is_letter()) {
            (Some(letter), true) => letter,
            (Some(word), false) => format!("\\mathrm{{{word}}}"),
            // KaTeX has no italic for letters such as `ℝ`, and fails on them.
            (None, true)
                if !self.stem.starts_with(|letter| matches!(letter, '℀'..='⅏' | '𝐀'..='𝟿')) =>
            {
                format!("\\textit{{{escaped}}}")
            }
            (None, _) => format!("\\textrm{{{escaped}}}"),
        };
        match self.subscript {
            "" => stem + self.primes,
            _ => format!("{stem}_{{{}}}{}", self.subscript_digits(), self.primes),
        }
    }

    pub(super) fn latex_function(&self) -> String {
        match Elementary::latex_command(self.stem) {
            Some(command) if self.subscript.is_empty() && self.stem != "pi" => {
                format!("{command}{} ", self.primes)
            }
            _ => self.latex(),
        }
    }

    pub(super) fn mathml(&self) -> String {
        // A name holds no character that is special to XML.
        let mut name = format!("<mi>{}</mi>", self.stem);
        if !self.subscript.is_empty() {
            name = format!("<msub>{name}<mn>{}</mn></msub>", self.subscript_digits());
        }
        if !self.primes.is_empty() {
            // A prime is raised already, and as a script it would be too small to see.
            name = format!("<mrow>{name}<mtext>{}</mtext></mrow>", "′".repeat(self.primes.len()));
        }
        name
    }
}

/// A character of a name in LaTeX's mathematics, if that has it.
fn in_mathematics(character: char) -> Option<String> {
    let script = || SCRIPT.iter().find(|pair| pair.0 == character);
    match character {
        '_' => Some(r"\_".into()),
        _ if character.is_ascii() => Some(character.into()),
        _ => greek_in_latex(character)
            .map(|command| format!("{command} "))
            .or_else(|| Some(format!(r"\mathcal{{{}}}", script()?.1))),
    }
}

/// A name in LaTeX's text.
pub(super) fn escaped(name: &str) -> String {
    let is_refused_by_katex = |character| {
        matches!(character, '\u{305}' | '\u{309}' | '\u{30d}'..='\u{326}' | '\u{328}'..='\u{36f}')
            || "ℬℰℱℋℐℒℳℛℭℌℨ𝚤".contains(character)
    };
    let escape = |character: char| match character {
        '_' => r"\_".into(),
        _ if is_refused_by_katex(character) => format!("[U+{:04X}]", u32::from(character)),
        _ => String::from(character),
    };
    name.chars().map(escape).collect()
}

#[cfg(test)]
mod tests {
    use super::Name;

    #[test]
    fn each_kind_of_name() {
        for (name, latex, mathml) in [
            ("x", "x", "<mi>x</mi>"),
            ("x1", r"\mathrm{x1}", "<mi>x1</mi>"),
            ("x_1", r"\mathrm{x\_1}", "<mi>x_1</mi>"),
            ("x₁₂", "x_{12}", "<msub><mi>x</mi><mn>12</mn></msub>"),
            ("α''", r"\alpha ''", "<mrow><mi>α</mi><mtext>′′</mtext></mrow>"),
            ("Δx", r"\mathrm{\Delta x}", "<mi>Δx</mi>"),
            ("x\u{333}", r"\textrm{x[U+0333]}", "<mi>x\u{333}</mi>"),
            ("ℒ", r"\mathcal{L}", "<mi>ℒ</mi>"),
            ("é", r"\textit{é}", "<mi>é</mi>"),
            ("één_α", r"\textrm{één\_α}", "<mi>één_α</mi>"),
        ] {
            assert_eq!([Name::of(name).latex(), Name::of(name).mathml()], [latex, mathml]);
        }
    }
}
