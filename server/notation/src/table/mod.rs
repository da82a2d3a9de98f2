//! The one table of forms: the operators, what students write, and what authors declare. The reader
//! follows its rows, and the printers take their signs and brackets from it.

mod form;
mod grammar;
mod rows;
mod spacing;

use std::sync::{Arc, LazyLock, OnceLock};

use rustc_hash::FxHashMap;
use smol_str::SmolStr;
use strat_syntax::{Grouping, Operator};
use strat_term::{Head, Term, Terms};

pub(super) use form::{Binding, Form, Meaning, Origin, Part, Side, Spelling, When};
pub(super) use grammar::Grammar;
pub(super) use spacing::is_differential;

use super::declared::{Declared, Level, Piece, signs, visible};
use super::paper::{FENCES, Fence, is_paper_symbol};
use super::tokens::{Dialect, Lexicon, commands, is_known_command, letter_like_signs};

/// Which operands a printer puts in brackets.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Brackets {
    Few,
    All,
}

/// A form as it is printed.
#[derive(Debug)]
pub(super) struct Written {
    pub pieces: Vec<Piece>,
    pub binding: Binding,
    /// The arguments that it begins and ends with.
    ends: [Option<usize>; 2],
    is_side_by_side: bool,
}

impl Written {
    fn new(form: &[Piece], pieces: Vec<Piece>, binding: Binding) -> Self {
        let slot =
            |end: Option<&Piece>| if let Piece::Slot(index) = end? { Some(*index) } else { None };
        let ends = [form.first(), form.last()].map(slot);
        Self { pieces, binding, ends, is_side_by_side: signs(form).next().is_none() }
    }

    /// Whether the argument `index`, which binds as `inner`, needs no brackets.
    pub(super) fn holds(&self, index: usize, inner: Binding) -> bool {
        if inner.keeps_brackets && inner.rank > self.binding.rank {
            !self.ends.contains(&Some(index))
        } else if self.ends[0] == Some(index) {
            self.binding.holds(Side::Left, inner)
        } else if self.ends[1] == Some(index) {
            // `f -x` would be a subtraction.
            self.binding.holds(Side::Right, inner) && !(self.is_side_by_side && inner.is_prefix)
        } else {
            true
        }
    }
}

/// How one symbol is printed.
#[derive(Debug)]
pub(super) struct Prints {
    arity: usize,
    pub text: Written,
    pub latex: Written,
    pub mathml: Written,
}

/// The notations in one scope, together with the forms that need no declaration.
#[derive(Debug)]
pub struct Notations {
    declared: Vec<Declared>,
    pub(super) lexicon: Lexicon,
    text: Grammar,
    latex: Grammar,
    prints: FxHashMap<SmolStr, Prints>,
    /// The levels in use, from the loosest.
    levels: Vec<Level>,
    operators: Vec<Binding>,
    /// The forms of `or`, `and` and `not`, even if a notation has taken those words.
    connectives: Vec<Form>,
    /// The LaTeX for the operators whose own sign a notation has taken.
    displaced: FxHashMap<Operator, String>,
    /// The brackets that are printed around a list, in place of their symbol.
    fences: &'static [Fence],
    as_on_paper: OnceLock<Box<Self>>,
}

impl Notations {
    /// The table without any declared notation.
    pub fn plain() -> Arc<Self> {
        static PLAIN: LazyLock<Arc<Notations>> =
            LazyLock::new(|| Arc::new(Notations::new(Vec::new())));
        PLAIN.clone()
    }

    /// It does not look for clashes.
    pub(super) fn new(declared: Vec<Declared>) -> Self {
        let mut table = Self {
            lexicon: lexicon(&declared),
            levels: levels(&declared),
            declared: Vec::new(),
            text: Grammar::default(),
            latex: Grammar::default(),
            prints: FxHashMap::default(),
            operators: Vec::new(),
            connectives: Vec::new(),
            displaced: FxHashMap::default(),
            fences: &[],
            as_on_paper: OnceLock::new(),
        };
        table.operators = Operator::ALL.iter().map(|&each| table.operator_binding(each)).collect();
        declared.iter().for_each(|notation| table.declare(notation));
        Operator::ALL.iter().for_each(|&operator| table.add_operator(operator));
        for row in rows::common().chain(rows::text_only()).chain(rows::on_paper()) {
            table.text.add(table.row(&row, Dialect::Text));
        }
        for row in rows::common().chain(rows::on_paper()) {
            table.latex.add(table.row(&row, Dialect::Text));
        }
        table.connectives = rows::connectives().map(|row| table.row(&row, Dialect::Text)).collect();
        for row in rows::latex_only() {
            table.latex.add(table.row(&row, Dialect::Latex));
        }
        Self { declared, ..table }
    }

    /// The table that prints `term` as a student wrote it, which need not read back as a term.
    pub fn for_written(&self, terms: &Terms, term: Term) -> &Self {
        let is_on_paper = |&part: &Term| matches!(terms.head(part), Head::Symbol(name) if is_paper_symbol(terms.text(name)));
        if !terms.subterms(&[term]).iter().any(is_on_paper) {
            return self;
        }
        self.as_on_paper.get_or_init(|| {
            let mut table = Self { fences: &FENCES, ..Self::new(self.declared.clone()) };
            rows::on_paper().for_each(|row| table.print_by(&row));
            table.into()
        })
    }

    fn print_by(&mut self, row: &rows::Row) {
        let Meaning::Symbol(symbol) = &row.meaning else { return };
        let binding = self.row(row, Dialect::Text).binding;
        let piece = |word: &str| match word {
            "a" => Piece::Slot(0),
            "b" => Piece::Slot(1),
            sign => Piece::Sign(sign.into()),
        };
        let form = Vec::from_iter(row.text.split(' ').map(piece));
        self.prints.entry(symbol.clone()).or_insert_with(|| Prints {
            arity: form.len() - signs(&form).count(),
            text: Written::new(&form, spacing::text(&form), binding),
            latex: Written::new(&form, spacing::latex(&spacing::default_latex(&form)), binding),
            mathml: Written::new(&form, spacing::mathml(&form), binding),
        });
    }

    /// The brackets that `term` is printed as, and the list between them.
    pub(super) fn fence(&self, terms: &Terms, term: Term) -> Option<(&'static Fence, Term)> {
        let (Head::Symbol(name), &[list]) = (terms.head(term), terms.children(term)) else {
            return None;
        };
        let fence = self.fences.iter().find(|fence| fence.symbol == terms.text(name))?;
        (terms.head(list) == Head::List).then_some((fence, list))
    }

    /// Whether no notation is declared.
    pub fn is_plain(&self) -> bool {
        self.declared.is_empty()
    }

    pub fn declared(&self) -> &[Declared] {
        &self.declared
    }

    /// The declared sign that keeps `name` from being read as one name, if there is one.
    pub fn sign_in(&self, name: &str) -> Option<&str> {
        self.lexicon.signs.iter().map(SmolStr::as_str).find(|&sign| name.contains(sign))
    }

    pub(super) fn connective(&self, word: &str) -> Option<&Form> {
        self.connectives.iter().find(|form| form.lead().is_some_and(|lead| lead.first() == word))
    }

    pub(super) fn grammar(&self, dialect: Dialect) -> &Grammar {
        if dialect == Dialect::Text { &self.text } else { &self.latex }
    }

    #[inline]
    pub(super) fn prints(&self, symbol: &str, arity: usize) -> Option<&Prints> {
        // A stored term may be older than the declaration, and have other arguments.
        self.prints.get(symbol).filter(|prints| prints.arity == arity)
    }

    #[inline]
    pub(super) fn binding(&self, operator: Operator) -> Binding {
        self.operators[operator as usize]
    }

    pub(super) fn displaced_latex(&self, operator: Operator) -> Option<&str> {
        self.displaced.get(&operator).map(String::as_str)
    }

    pub(super) fn has_side_by_side(&self) -> bool {
        self.text.side_by_side().or(self.latex.side_by_side()).is_some()
    }

    pub(super) fn seems_latex(&self, text: &str) -> bool {
        let is_declared = |name| self.latex.declares(name);
        ["^{", "_{", "}^", "{,}", r"\;", r"\,", r"\|"].iter().any(|mark| text.contains(mark))
            || commands(text).any(|name| is_known_command(name) || is_declared(name))
    }

    fn rank(&self, level: &Level) -> u32 {
        2 * self.levels.partition_point(|lower| lower < level) as u32 + 2
    }

    fn operator_binding(&self, operator: Operator) -> Binding {
        let is_prefix = operator.grouping() == Grouping::Prefix;
        let grouping = if is_prefix { Grouping::Left } else { operator.grouping() };
        Binding {
            rank: self.rank(&Level::of(operator)),
            grouping,
            is_prefix,
            keeps_brackets: false,
        }
    }

    fn declared_binding(&self, notation: &Declared, form: &[Piece]) -> Binding {
        let Some(default) = Level::default_for(form) else { return Binding::CLOSED };
        let rank = self.rank(notation.level.as_ref().unwrap_or(&default));
        Binding {
            rank,
            grouping: notation.grouping,
            is_prefix: matches!(form[0], Piece::Sign(_)),
            keeps_brackets: notation.keeps_brackets,
        }
    }

    fn declare(&mut self, notation: &Declared) {
        let Some(first) = notation.forms.first() else { return };
        let form = |table: &Self, pieces: &[Piece], dialect| Form {
            meaning: Meaning::Symbol(notation.symbol.clone()),
            parts: table.parts(pieces, dialect),
            binding: table.declared_binding(
                notation,
                &if dialect == Dialect::Text { pieces.to_vec() } else { visible(pieces) },
            ),
            origin: Origin::Declared,
        };
        let latex = notation.latex.clone().unwrap_or_else(|| spacing::default_latex(first));
        let (in_text, in_latex) =
            (form(self, first, Dialect::Text), form(self, &latex, Dialect::Latex));
        let prints = Prints {
            arity: notation.arity(),
            text: Written::new(first, spacing::text(first), in_text.binding),
            latex: Written::new(&visible(&latex), spacing::latex(&latex), in_latex.binding),
            mathml: Written::new(first, spacing::mathml(first), in_text.binding),
        };
        self.prints.insert(notation.symbol.clone(), prints);
        self.latex.add(in_latex);
        for pieces in &notation.forms {
            self.text.add(form(self, pieces, Dialect::Text));
            // A formula editor sends the signs of the other forms too.
            let typed = form(self, &spacing::default_latex(pieces), Dialect::Latex);
            self.latex.add(Form { origin: Origin::Student(When::Always), ..typed });
        }
    }

    fn add_operator(&mut self, operator: Operator) {
        let form = |table: &Self, sign: &str, dialect, origin| {
            let pieces =
                [Piece::Slot(0), Piece::Sign(sign.into()), Piece::Slot(operator.arity() - 1)];
            let parts = table.parts(&pieces[2 - operator.arity()..], dialect);
            Form {
                meaning: Meaning::Operator(operator),
                parts,
                binding: table.binding(operator),
                origin,
            }
        };
        let typed = Origin::Student(When::Always);
        let own = Some(operator.latex().trim()).filter(|sign| !sign.is_empty());
        let mut printed =
            form(self, own.unwrap_or(operator.symbol()), Dialect::Latex, Origin::Printed);
        if self.latex.is_taken(&printed) && own.is_some_and(|sign| sign.starts_with('\\')) {
            let sign = spacing::in_latex(operator.symbol());
            printed = form(self, &sign, Dialect::Latex, Origin::Printed);
            let sign = if operator.arity() == 1 { sign } else { format!(r" \mathbin{{{sign}}} ") };
            self.displaced.insert(operator, sign);
        }
        if operator == Operator::Divide {
            printed.origin = typed;
        }
        self.latex.add(printed);
        for (index, sign) in operator.spellings().enumerate() {
            self.text.add(form(
                self,
                sign,
                Dialect::Text,
                if index == 0 { Origin::Printed } else { typed },
            ));
            self.latex.add(form(self, sign, Dialect::Text, typed));
        }
    }

    fn row(&self, row: &rows::Row, dialect: Dialect) -> Form {
        let part = |word: &str| match (word, word.strip_suffix('…')) {
            ("a", _) => Part::Slot(0),
            ("b", _) => Part::Slot(1),
            (_, Some(sign)) => Part::More(self.spelling(sign, dialect, false)),
            _ => Part::Sign(self.spelling(word, dialect, true)),
        };
        let parts: Vec<_> = row.text.split(' ').map(part).collect();
        let is_open =
            [parts.first(), parts.last()].iter().any(|end| matches!(end, Some(Part::Slot(_))));
        Form {
            meaning: row.meaning.clone(),
            binding: if is_open { self.binding(row.like) } else { Binding::CLOSED },
            parts,
            origin: row.when.map_or(Origin::Printed, Origin::Student),
        }
    }

    fn parts(&self, pieces: &[Piece], dialect: Dialect) -> Vec<Part> {
        let (mut parts, mut sign) = (Vec::new(), String::new());
        let end_sign = |parts: &mut Vec<Part>, sign: &str| {
            let spelling = self.spelling(sign, dialect, false);
            parts.extend((spelling.len() > 0).then_some(Part::Sign(spelling)));
        };
        for piece in pieces {
            match piece {
                Piece::Sign(text) => sign += &format!("{text} "),
                Piece::Slot(index) => {
                    let is_argument = dialect != Dialect::Text && spacing::takes_argument(&sign);
                    let [open, close] = if is_argument { ["{", "}"] } else { ["", ""] };
                    end_sign(&mut parts, &(sign + open));
                    parts.push(Part::Slot(*index));
                    sign = close.into();
                }
            }
        }
        end_sign(&mut parts, &sign);
        parts
    }

    fn spelling(&self, sign: &str, dialect: Dialect, ignores_case: bool) -> Spelling {
        Spelling::of(&self.lexicon.tokens(sign, dialect), dialect, ignores_case)
    }
}

fn lexicon(declared: &[Declared]) -> Lexicon {
    let in_text = || declared.iter().flat_map(|each| &each.forms).flat_map(|form| signs(form));
    let in_latex = || declared.iter().flat_map(|each| &each.latex).flat_map(|form| signs(form));
    let mut letter_like: Vec<_> = in_text().flat_map(letter_like_signs).collect();
    letter_like.sort_by_key(|sign| (std::cmp::Reverse(sign.len()), sign.clone()));
    letter_like.dedup();
    Lexicon {
        signs: letter_like,
        has_point: in_text().chain(in_latex()).any(|sign| sign.trim_end().ends_with('.')),
        has_subscript: in_latex().any(|sign| sign.contains('_')),
    }
}

fn levels(declared: &[Declared]) -> Vec<Level> {
    let mut levels: Vec<_> = Operator::ALL.iter().copied().map(Level::of).collect();
    for notation in declared {
        let forms = notation.forms.iter().cloned().chain(notation.latex.as_deref().map(visible));
        levels.extend(
            forms.filter_map(|form| Level::default_for(&form)).chain(notation.level.clone()),
        );
    }
    levels.sort();
    levels.dedup();
    levels
}
