//! For the tests: reads typeset output as a suspicious person would, knowing nothing of the layout.
//!
//! It sees only the ink. It takes a letter before a bracket for a call, lets a derivative apply to
//! all factors after it, and refuses whatever has two readings.

/// A reading, in Strat's text with every bracket written out.
type Reading = Result<String, &'static str>;

/// What is visible of LaTeX: one character for each sign, and `{}` around the parts of a form.
pub(super) fn ink_of_latex(latex: &str) -> String {
    #[rustfmt::skip]
    let replacements = [
        (r"\leftrightarrow", "↔"), (r"\rightarrow", "→"), (r"\left", ""), (r"\right", ""),
        (r"\lor", "∨"), (r"\land", "∧"), (r"\lnot", "¬"), (r"\neq", "≠"), (r"\leq", "≤"),
        (r"\geq", "≥"), (r"\cdot", "⋅"), (r"\frac", "÷"), (r"\sqrt[", "∛["), (r"\sqrt", "√"),
        (r"\begin{bmatrix}", "⟦"), (r"\end{bmatrix}", "⟧"), (r"\\", ";"), (r"\;", ""),
        (r"\sin", "«{sin}"), (r"\mathrm", "«"), (r"\alpha", "α"), (r"\beta", "β"), (r"\pi", "π"),
        (r"\_", "_"), (" ", ""),
    ];
    replacements.iter().fold(latex.into(), |ink, (from, to)| ink.replace(from, to))
}

/// The same of MathML.
pub(super) fn ink_of_mathml(mathml: &str) -> String {
    let mut open = vec![Vec::<String>::new()];
    for tag in mathml.split('<').skip(1) {
        let (tag, text) = tag.split_once('>').unwrap();
        let Some(element) = tag.strip_prefix('/') else {
            open.push(Vec::from_iter((!text.is_empty()).then(|| text.into())));
            continue;
        };
        let parts = open.pop().unwrap();
        let ink = match (element, &parts[..]) {
            ("mi", [word]) if word.chars().count() > 1 => format!("«{{{word}}}"),
            ("mfrac", [above, below]) => format!("÷{{{above}}}{{{below}}}"),
            ("msup", [base, exponent]) => format!("{{{base}}}^{{{exponent}}}"),
            ("msub", [base, subscript]) => format!("{base}_{{{subscript}}}"),
            ("mroot", [radicand, degree]) => format!("∛[{{{degree}}}]{{{radicand}}}"),
            ("mfrac" | "msup" | "msub" | "mroot", _) => panic!("malformed: {mathml}"),
            ("msqrt", _) => format!("√{{{}}}", parts.concat()),
            ("mtr", _) => parts.join("&"),
            ("mtable", _) => format!("⟦{}⟧", parts.join(";")),
            _ => parts.concat(),
        };
        open.last_mut().unwrap().push(ink);
    }
    let replacements =
        [("&lt;", "<"), ("&gt;", ">"), ("−", "-"), ("′", "'"), ("[⟦", "⟦"), ("⟧]", "⟧")];
    let ink = open.concat().concat().replace(['\u{2061}', '\u{2062}'], "");
    replacements.iter().fold(ink, |ink, (from, to)| ink.replace(from, to))
}

pub(super) fn read(ink: &str) -> Reading {
    let mut reader = Sceptic { rest: ink };
    let term = reader.term()?;
    if reader.rest.is_empty() { Ok(term) } else { Err("two signs with no agreed order") }
}

struct Sceptic<'a> {
    rest: &'a str,
}

impl<'a> Sceptic<'a> {
    fn eat(&mut self, signs: &str) -> Option<char> {
        let sign = self.rest.chars().next().filter(|&next| signs.contains(next))?;
        self.rest = &self.rest[sign.len_utf8()..];
        Some(sign)
    }

    fn eat_while(&mut self, is_wanted: impl Fn(char) -> bool) -> &'a str {
        let length = self.rest.len() - self.rest.trim_start_matches(is_wanted).len();
        let taken;
        (taken, self.rest) = self.rest.split_at(length);
        taken
    }

    fn expect(&mut self, sign: &str) -> Result<char, &'static str> {
        self.eat(sign).ok_or("two signs with no agreed order")
    }

    /// Operands between up to `most` of `signs`, grouped to the left.
    fn chain(
        &mut self,
        signs: &str,
        most: usize,
        mut left: String,
        operand: fn(&mut Self) -> Reading,
    ) -> Reading {
        for _ in 0..most {
            let Some(sign) = self.eat(signs) else { break };
            left = format!("({left} {sign} {})", operand(self)?);
        }
        Ok(left)
    }

    fn term(&mut self) -> Reading {
        let first = self.junction()?;
        self.chain("→↔", 1, first, Self::junction)
    }

    fn junction(&mut self) -> Reading {
        let first = self.comparison()?;
        let sign = if self.rest.starts_with('∧') { "∧" } else { "∨" };
        self.chain(sign, usize::MAX, first, Self::comparison)
    }

    fn comparison(&mut self) -> Reading {
        if self.rest.starts_with('¬') {
            return self.negation();
        }
        let first = self.sum()?;
        self.chain("=≠<≤>≥", 1, first, Self::sum)
    }

    fn negation(&mut self) -> Reading {
        if self.eat("¬").is_some() {
            Ok(format!("(¬{})", self.negation()?))
        } else {
            self.factor()
        }
    }

    fn sum(&mut self) -> Reading {
        let is_signed = self.eat("-").is_some();
        let first = self.factor()?;
        let first = self.more_factors(if is_signed { format!("(-{first})") } else { first })?;
        self.chain("+-", usize::MAX, first, |reader| {
            let first = reader.factor()?;
            reader.more_factors(first)
        })
    }

    fn more_factors(&mut self, mut product: String) -> Reading {
        loop {
            if self.eat("⋅").is_none() {
                match self.rest.chars().next() {
                    Some('0'..='9' | '÷' | '∛' | '«' | '[' | '⟦') => {
                        return Err("factors run together");
                    }
                    Some(next) if next.is_alphabetic() || "({√".contains(next) => {}
                    _ => return Ok(product),
                }
            }
            product = format!("({product} * {})", self.factor()?);
        }
    }

    fn braced(&mut self) -> Reading {
        self.expect("{")?;
        let term = self.term()?;
        self.expect("}").and(Ok(term))
    }

    fn elements(&mut self, separator: &str) -> Reading {
        let mut elements = Vec::new();
        while !self.rest.starts_with(']') && (elements.is_empty() || self.eat(separator).is_some())
        {
            elements.push(self.term()?);
        }
        Ok(elements.join(", "))
    }

    /// A root or a call, which a factor straight after it would seem to be part of.
    fn closed_off(&self, term: String) -> Reading {
        let runs_on =
            self.rest.starts_with(|next: char| next.is_alphanumeric() || "({".contains(next));
        if runs_on { Err("a factor seems to be part of an argument") } else { Ok(term) }
    }

    fn factor(&mut self) -> Reading {
        if self.rest.starts_with("÷{d}{d") && self.is_derivative() {
            self.rest = &self.rest["÷{d}{d".len()..];
            let variable = self.name()?;
            self.expect("}")?;
            let first = self.factor()?;
            return Ok(format!("d({variable}, {})", self.more_factors(first)?));
        }
        match self.eat("÷√∛([⟦{") {
            Some('÷') => Ok(format!("({} / {})", self.braced()?, self.braced()?)),
            Some('√') => {
                let radicand = self.braced()?;
                self.closed_off(format!("sqrt({radicand})"))
            }
            Some('∛') => {
                let (_, degree, _) = (self.expect("[")?, self.braced()?, self.expect("]")?);
                let radicand = self.braced()?;
                self.closed_off(format!("root({radicand}, {degree})"))
            }
            Some('(') => self.term().and_then(|term| self.expect(")").and(Ok(term))),
            Some('[') => {
                self.elements(",").and_then(|all| self.expect("]").and(Ok(format!("[{all}]"))))
            }
            Some('⟦') => self.matrix(),
            Some(_) => self.power(),
            None if self.rest.starts_with(|next: char| next.is_ascii_digit()) => {
                Ok(self.eat_while(|next| next.is_ascii_digit() || next == '.').into())
            }
            None => {
                let name = self.name()?;
                if self.eat("(").is_none() {
                    return Ok(name);
                }
                let (arguments, _) = (self.elements(",")?, self.expect(")")?);
                self.closed_off(format!("{name}({arguments})"))
            }
        }
    }

    fn is_derivative(&self) -> bool {
        let mut ahead = Sceptic { rest: &self.rest["÷{d}{d".len()..] };
        ahead.name().is_ok() && ahead.rest.starts_with('}')
    }

    fn matrix(&mut self) -> Reading {
        let mut rows = vec![self.elements("&")?];
        while self.eat(";").is_some() {
            rows.push(self.elements("&")?);
        }
        self.expect("⟧")?;
        if rows.len() == 1 {
            Err("a row looks like a list")
        } else {
            Ok(format!("[[{}]]", rows.join("], [")))
        }
    }

    /// The braces around a base are invisible, so it has to be one thing to the eye.
    fn power(&mut self) -> Reading {
        let is_bracketed = self.rest.starts_with(['(', '[', '⟦']);
        let is_word = self.rest.starts_with('«');
        let base = self.factor()?;
        if is_word || !is_bracketed && base.contains('(') {
            return Err("the exponent seems to belong to a part of the base");
        }
        self.expect("}").and(self.expect("^"))?;
        let exponent = self.braced()?;
        if self.rest.starts_with('√') || !is_bracketed && self.rest.starts_with('(') {
            return Err("the exponent seems to belong to a root or a function");
        }
        Ok(format!("({base}^{exponent})"))
    }

    fn name(&mut self) -> Reading {
        let mut name = String::new();
        if self.eat("«").is_some() {
            self.expect("{")?;
            name += self.eat_while(|next| next != '}');
            self.expect("}")?;
        } else {
            let letter = self.rest.chars().next().filter(|next| next.is_alphabetic());
            name.push(letter.ok_or("two signs in a row")?);
            self.rest = &self.rest[name.len()..];
            let is_greek = |next: char| ('α'..='ω').contains(&next);
            if name.starts_with(is_greek) && self.rest.starts_with(is_greek) {
                return Err("two Greek letters look like a word");
            }
        }
        if let Some(rest) = self.rest.strip_prefix("_{1}") {
            self.rest = rest;
            name.push('₁');
        }
        Ok(name + self.eat_while(|next| next == '\''))
    }
}
