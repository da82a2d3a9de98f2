//! The readings of a request's text: by the grammar of files, and by the reader of what people write.
//!
//! Nothing here knows whether a step is right. The tutor chooses among the readings of a step.

use strat_syntax::ast::{Expr, ExprKind, Letters};
use strat_syntax::{Family, Operator, parse_term};
use strat_term::{BadTerm, Head, Term, Terms, build};

use super::characters::is_one_letter;
use super::output::{Notation, print};
use super::paper::is_paper_symbol;
use super::read::{Cause, Complaint, Context, Role, Setting, Writing, read};
use super::table::Notations;
use super::tokens::{Dialect, commands, is_known_command};

pub struct Input<'a> {
    pub text: &'a str,
    pub table: &'a Notations,
    pub writing: Writing<'a>,
}

/// What a student's step may mean.
#[derive(Debug)]
pub struct Readings {
    /// By the grammar of files, in which every name and sign stands for itself.
    pub literal: Option<Term>,
    /// As a student means it after the line before.
    pub meant: Result<Term, Refusal>,
}

/// One of the things that stand on a line. A chain `x = 6/2 = 3` is `(x = 6/2) = 3`.
#[derive(Debug, Clone, Copy)]
pub struct Part {
    pub term: Term,
    /// It is no term of the exercise, as `{3, 4}` and `x = 3 or 4` are none.
    pub needs_shorthand: bool,
}

/// Why the reader gives no term.
#[derive(Debug)]
pub struct Refusal {
    pub fault: BadTerm,
    pub kind: RefusalKind,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum RefusalKind {
    /// It has two ordinary readings, as `2.500` has in Dutch.
    Ambiguous,
    /// It is a term, but in algebra not the one that is meant, as `x = 3 || -3`.
    Misleading,
    Unreadable,
}

fn is_shorthand(terms: &Terms, whole: Term) -> bool {
    let is_statement = |&term: &Term| terms.is_statement(term);
    terms.subterms(&[whole]).into_iter().any(|part| match terms.head(part) {
        Head::Symbol(name) => is_paper_symbol(terms.text(name)),
        Head::Operator(Operator::Or | Operator::And) => {
            !terms.children(part).iter().all(is_statement)
        }
        head => head == Head::List,
    })
}

impl Input<'_> {
    /// A problem or a current term. Its literal reading counts, as programs send back what a reply
    /// had, unless that joins letters which stand for a product.
    pub fn term(&self, terms: &mut Terms) -> Result<Term, BadTerm> {
        let literal = self.literal_tree();
        let is_final = literal.as_ref().is_some_and(|tree| !self.joins_letters(terms, tree));
        let literal = literal.and_then(|tree| build(terms, &tree).ok());
        if let Some(term) = literal.filter(|_| is_final).or_else(|| self.as_printed(terms)) {
            return Ok(term);
        }
        self.as_read(terms, Role::Term).or_else(|refusal| literal.ok_or(refusal.fault))
    }

    /// A problem whose square brackets only group, or whose signs for sets are typed as letters.
    pub fn regrouped(&self, terms: &mut Terms) -> Option<Term> {
        let may_have_sets = !self.table.is_plain() && self.text.contains(['u', 'n', '-']);
        (self.text.contains('[') || may_have_sets)
            .then(|| self.as_read(terms, Role::Grouped).ok())?
    }

    pub fn step(&self, terms: &mut Terms, context: &Context) -> Readings {
        let meant = self.as_read(terms, Role::Step(context));
        let is_shown_otherwise =
            |tree: &Expr| self.writing.is_latex && meant.is_ok() && self.has_long_exponent(tree);
        let literal = self.literal_tree().filter(|tree| !is_shown_otherwise(tree));
        Readings { literal: literal.and_then(|tree| build(terms, &tree).ok()), meant }
    }

    /// The loose reading: a chain, a set, a step with a condition or a label beside it.
    pub fn parts(&self, terms: &mut Terms, context: &Context) -> Option<Vec<Part>> {
        let list = self.as_read(terms, Role::Step(&context.loosened())).ok()?;
        let part = |&term| Part { term, needs_shorthand: is_shorthand(terms, term) };
        Some(terms.children(list).iter().map(part).collect())
    }

    /// Whether a step that has a reading could have another loose one, as `y = 3x - 7 (2)` has.
    pub fn may_have_label(&self) -> bool {
        self.text.trim_end().ends_with(')')
    }

    /// There is none where a notation is declared.
    fn literal_tree(&self) -> Option<Expr> {
        self.table.is_plain().then(|| parse_term(self.text).ok())?
    }

    /// Whether a name in `tree` is a product: `kπ`, or `ab` with single letters or from a formula editor.
    fn joins_letters(&self, terms: &Terms, tree: &Expr) -> bool {
        let symbols = &terms.signature.symbols;
        let has_variable = |is_wanted: fn(&str) -> bool| {
            tree.walk().any(|part| {
                matches!(&part.kind, ExprKind::Name(name) if is_wanted(name) && !symbols.contains_key(name))
            })
        };
        let is_row = |name: &str| name.chars().all(char::is_alphabetic) && !is_one_letter(name);
        let is_also_latex = |part: &Expr| match &part.kind {
            ExprKind::Infix(operator, _) | ExprKind::Prefix(operator, _) => {
                !matches!(operator.family(), Family::Connective(_))
            }
            kind => matches!(kind, ExprKind::Name(_) | ExprKind::Number(_) | ExprKind::Group(_)),
        };
        let may_be_latex =
            || self.writing.is_latex && !self.text.contains('*') && tree.walk().all(is_also_latex);
        let may_have_pi = !self.text.is_ascii() && symbols.get("pi") == Some(&0);
        !self.writing.has_exact_letters()
            && (may_have_pi && has_variable(|name| name.contains('π'))
                || (self.writing.letters == Letters::Single || may_be_latex())
                    && has_variable(is_row))
    }

    /// Whether an exponent is a number or a name of which TeX raises only the first character.
    fn has_long_exponent(&self, tree: &Expr) -> bool {
        tree.walk().any(|part| {
            let ExprKind::Infix(Operator::Power, sides) = &part.kind else { return false };
            let start = self.text[sides[1].span.range()].chars().take(2);
            start.filter(|&next| next.is_alphanumeric() || next == '.').count() == 2
        })
    }

    /// Where a notation leaves it open whether this is text or LaTeX: the term that prints as it.
    fn as_printed(&self, terms: &mut Terms) -> Option<Term> {
        let printed_in = |(dialect, notation)| {
            let tree = read(self.text, dialect, self.setting(terms, Role::Term)).ok()?;
            let term = build(terms, &tree).ok()?;
            (print(terms, self.table, term, notation)? == self.text).then_some(term)
        };
        let is_doubtful =
            !self.table.is_plain() && (self.writing.is_latex || self.table.seems_latex(self.text));
        let mut ways = [(Dialect::Text, Notation::Text), (Dialect::Latex, Notation::Latex(None))];
        ways.rotate_left(self.writing.is_latex.into());
        ways.into_iter().filter(|_| is_doubtful).find_map(printed_in)
    }

    fn as_read(&self, terms: &mut Terms, role: Role) -> Result<Term, Refusal> {
        let tree = self.tree(self.setting(terms, role)).map_err(|complaint| Refusal {
            fault: self.worded(&complaint),
            kind: match complaint.cause {
                Cause::TwoReadings(_) => RefusalKind::Ambiguous,
                Cause::SharedSide(_) | Cause::SeveralSteps | Cause::NoStatement(_) => {
                    RefusalKind::Misleading
                }
                _ => RefusalKind::Unreadable,
            },
        })?;
        build(terms, &tree).map_err(|fault| Refusal { fault, kind: RefusalKind::Unreadable })
    }

    fn setting<'s>(&'s self, terms: &Terms<'s>, role: Role<'s>) -> Setting<'s> {
        Setting {
            table: self.table,
            symbols: &terms.signature.symbols,
            role,
            writing: self.writing,
        }
    }

    pub(super) fn worded(&self, complaint: &Complaint) -> BadTerm {
        complaint.worded(self.text, self.writing.language)
    }

    /// The reading in the first dialect that has one, or else the complaint of the likeliest.
    pub(super) fn tree(&self, setting: Setting) -> Result<Expr, Box<Complaint>> {
        let read_in = |dialect| read(self.text, dialect, setting);
        if self.writing.is_latex {
            read_in(Dialect::Latex)
        } else if !self.table.seems_latex(self.text) {
            read_in(Dialect::Text)
        } else if self.table.is_plain() {
            read_in(Dialect::SeemsLatex)
        } else if commands(self.text).any(is_known_command) {
            // A declared sign may have a backslash or a brace, but `\lambda` is no `\` and `lambda`.
            read_in(Dialect::SeemsLatex).or_else(|first| read_in(Dialect::Text).or(Err(first)))
        } else {
            read_in(Dialect::Text).or_else(|_| read_in(Dialect::SeemsLatex))
        }
    }
}
