//! Finding notations that give a text two readings, by trying each form on the reader itself.

use std::sync::Arc;

use smol_str::SmolStr;
use strat_syntax::Operator;
use strat_term::{Head, Signature, Term, Terms, parse_number};

use super::declared::Declared;
use super::output::{reading, spelled_out, written};
use super::read::Role;
use super::table::{Brackets, Form, Meaning, Notations, Origin, Part};
use super::tokens::Dialect;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Clash {
    /// The symbol of the notation that brings it about.
    pub symbol: SmolStr,
    pub text: String,
    pub is_latex: bool,
    /// What `text` can mean. The second is absent if the text is not read at all.
    pub readings: (String, Option<String>),
}

pub(super) fn without_clashes(
    signature: &Signature,
    declared: Vec<Declared>,
) -> (Arc<Notations>, Vec<Clash>) {
    if declared.is_empty() {
        return (Notations::plain(), Vec::new());
    }
    let whole = Notations::new(declared);
    if Probe::new(signature, &whole).clash().is_none() {
        return (Arc::new(whole), Vec::new());
    }
    let (mut sound, mut clashes) = (Notations::plain(), Vec::new());
    for next in whole.declared() {
        let larger = Notations::new([sound.declared(), std::slice::from_ref(next)].concat());
        match Probe::new(signature, &larger).clash() {
            Some(clash) => clashes.push(Clash { symbol: next.symbol.clone(), ..clash }),
            None => sound = Arc::new(larger),
        }
    }
    (sound, clashes)
}

fn found(dialect: Dialect, text: String, first: String, second: Option<String>) -> Clash {
    Clash {
        symbol: SmolStr::default(),
        text,
        is_latex: dialect != Dialect::Text,
        readings: (first, second),
    }
}

struct Probe<'a> {
    terms: Terms<'a>,
    table: &'a Notations,
    /// Names of variables that no notation and no symbol has.
    letters: Vec<String>,
}

impl<'a> Probe<'a> {
    fn new(signature: &'a Signature, table: &'a Notations) -> Self {
        let is_free = |letter: &String| {
            !signature.symbols.contains_key(letter.as_str())
                && [Dialect::Text, Dialect::Latex]
                    .iter()
                    .all(|&dialect| !table.grammar(dialect).declares(letter))
        };
        let letters = ('a'..='z')
            .chain('A'..='Z')
            .map(String::from)
            .filter(is_free)
            .chain(["x₀".into()])
            .collect();
        Self { terms: Terms::new(signature), table, letters }
    }

    fn clash(mut self) -> Option<Clash> {
        let mut declared = self
            .table
            .grammar(Dialect::Text)
            .essential()
            .filter(|form| form.origin == Origin::Declared);
        self.overlap(Dialect::Text)
            .or_else(|| declared.find_map(|form| self.misreading(form)))
            .or_else(|| self.overlap(Dialect::Latex))
            .or_else(|| self.misprint())
    }

    fn letter(&self, index: usize) -> &str {
        &self.letters[index % self.letters.len()]
    }

    /// Parts of a form as text, with what `operand` gives for each argument.
    fn sample(parts: &[Part], operand: impl Fn(usize) -> String) -> String {
        let word = |part: &Part| match part {
            Part::Sign(sign) => Some(sign.text()),
            Part::Slot(index) => Some(operand(*index)),
            Part::More(_) => None,
        };
        parts.iter().filter_map(word).collect::<Vec<_>>().join(" ")
    }

    fn plain_sample(&self, parts: &[Part]) -> String {
        Self::sample(parts, |index| self.letter(index).into())
    }

    /// What the plain sample of `form` means.
    fn meaning(&self, form: &Form) -> String {
        let count = form.parts.iter().filter(|part| matches!(part, Part::Slot(_))).count();
        let arguments = (0..count).map(|index| self.letter(index)).collect::<Vec<_>>();
        match (&form.meaning, &arguments[..]) {
            (Meaning::Symbol(name), []) => name.to_string(),
            (Meaning::Symbol(name), _) => format!("{name}({})", arguments.join(", ")),
            (Meaning::Operator(operator), [left, right]) => {
                format!("{left}{}{right}", operator.spaced())
            }
            (Meaning::Operator(operator), _) => {
                format!("{}{}", operator.symbol(), arguments.concat())
            }
            (Meaning::List | Meaning::Matrix, _) => format!("[{}]", arguments.join(", ")),
            _ => arguments.concat(),
        }
    }

    /// Whether the other forms read this one's text too, or keep it from being read.
    fn misreading(&self, form: &Form) -> Option<Clash> {
        let bracketed = Self::sample(&form.parts, |index| format!("({})", self.letter(index)));
        let meant = self.meaning(form);
        if form.follows_operand() && form.lead().is_some_and(|sign| sign.first() == ")") {
            let (front, inner) = (self.letter(1), self.plain_sample(&form.parts));
            let text = format!("({front} = {inner})");
            return Some(found(Dialect::Text, text, format!("{front} = {meant}"), None));
        }
        let read = |text: &str, role| reading(&self.terms, self.table, text, Dialect::Text, role);
        let has_rival = |text: &String| {
            let other = read(text, Role::Probe(Some(form))).filter(|other| *other != meant)?;
            Some(found(Dialect::Text, text.clone(), meant.clone(), Some(other)))
        };
        has_rival(&self.plain_sample(&form.parts)).or_else(|| has_rival(&bracketed)).or_else(|| {
            let own = read(&bracketed, Role::Term);
            (own.as_ref() != Some(&meant)).then(|| found(Dialect::Text, bracketed, meant, own))
        })
    }

    /// Two forms of which one is the other, or its start.
    fn overlap(&self, dialect: Dialect) -> Option<Clash> {
        let forms = self.table.grammar(dialect).essential();
        let mut pairs =
            forms.clone().flat_map(|short| forms.clone().map(move |long| (short, long)));
        let (short, long) = pairs.find(|(short, long)| {
            [short.origin, long.origin].contains(&Origin::Declared)
                && short.is_start_of(long)
                && (short.meaning != long.meaning || short.parts != long.parts)
        })?;
        let (front, more) =
            (self.plain_sample(&short.parts), self.plain_sample(&long.parts[short.parts.len()..]));
        Some(if more.is_empty() {
            found(dialect, front, self.meaning(short), Some(self.meaning(long)))
        } else if short.ends_in_operand() {
            // As with an `else` that two `if`s could have.
            let outer = self.plain_sample(&short.parts[..short.parts.len() - 1]);
            let [inner_has_it, outer_has_it] =
                [format!("{outer} ({front} {more})"), format!("{outer} ({front}) {more}")];
            found(dialect, format!("{outer} {front} {more}"), inner_has_it, Some(outer_has_it))
        } else {
            let (first, rest) = more.split_once(' ').unwrap_or((&more, ""));
            let [text, signed, subtracted] = [
                format!("{front} -{more}"),
                format!("{front} (-{first}) {rest}"),
                format!("({front}) - {more}"),
            ];
            found(dialect, text, signed.trim_end().into(), Some(subtracted))
        })
    }

    /// A term that is not read back even with all its brackets.
    fn misprint(&mut self) -> Option<Clash> {
        let specimens = self.specimens();
        let doubled: Vec<_> =
            specimens.iter().map(|&term| self.terms.make(Head::List, &[term, term])).collect();
        let trials = specimens
            .into_iter()
            .chain(doubled)
            .flat_map(|term| [(term, Dialect::Text), (term, Dialect::Latex)]);
        trials.into_iter().find_map(|(term, dialect)| {
            let text = written(&self.terms, self.table, term, dialect, Brackets::All)?;
            let (meant, read) = (
                spelled_out(&self.terms, term)?,
                reading(&self.terms, self.table, &text, dialect, Role::Term),
            );
            (read.as_ref() != Some(&meant)).then(|| found(dialect, text, meant, read))
        })
    }

    /// One term of each form that is printed, and the atoms that a sign could be taken for.
    fn specimens(&mut self) -> Vec<Term> {
        let symbols = &self.terms.signature.symbols;
        let mut named: Vec<_> =
            symbols.iter().filter(|(name, arity)| self.has_form(name, **arity)).collect();
        named.sort();
        let most = named.iter().map(|symbol| *symbol.1).chain([3]).max().unwrap_or_default();
        let operands: Vec<_> = (0..most).map(|index| self.letter(index).to_owned()).collect();
        let operands: Vec<_> = operands.iter().map(|name| self.terms.variable(name)).collect();
        let mut all = vec![Term::TRUE, Term::FALSE];
        all.extend(
            Operator::ALL
                .iter()
                .map(|&operator| self.terms.operate(operator, &operands[..operator.arity()])),
        );
        let lists = [0, 1, 2, 3].map(|length| self.terms.make(Head::List, &operands[..length]));
        all.extend(lists);
        for (name, &arity) in named {
            let head = Head::Symbol(self.terms.name(name));
            all.push(self.terms.make(head, &operands[..arity]));
        }
        let grammars = [Dialect::Text, Dialect::Latex].map(|dialect| self.table.grammar(dialect));
        for token in grammars.iter().flat_map(|grammar| grammar.declared_tokens()) {
            let is_variable = strat_syntax::is_name(token)
                && symbols.get(token) != Some(&0)
                && reading(&self.terms, self.table, token, Dialect::Text, Role::Term)
                    .is_some_and(|read| read == token);
            all.extend(parse_number(token).map(|value| self.terms.number(value)));
            all.extend(is_variable.then(|| self.terms.variable(token)));
        }
        all
    }

    /// Whether a symbol is printed otherwise than as its name, or its name is a sign too.
    fn has_form(&self, symbol: &str, arity: usize) -> bool {
        let is_sign = |dialect| self.table.grammar(dialect).declares(symbol);
        self.table.prints(symbol, arity).is_some()
            || strat_term::knows_symbol(symbol, arity)
            || is_sign(Dialect::Text)
            || is_sign(Dialect::Latex)
    }
}
