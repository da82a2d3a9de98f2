//! Why not: in words, with the lines at fault. None of this runs until it is asked for.

mod hooks;
mod rule;
mod step;
#[cfg(test)]
mod tests;
mod value;

use strat_engine::{Error, Notation, Term, Tutor};
use strat_syntax::excerpt;

pub(crate) use step::verdict_and_rule;

use crate::{Compiled, Diagnostic, Site};

/// One line of an explanation.
#[derive(Debug, Clone)]
pub struct Because {
    pub message: String,
    pub site: Site,
    /// A line says more about the nearest one above it that has a lower level.
    pub level: usize,
}

/// Collects an explanation.
pub struct Why<'a, 'e> {
    compiled: &'a Compiled,
    tutor: &'a mut Tutor<'e>,
    pub lines: Vec<Because>,
    level: usize,
}

type Said = Result<(), Error>;

impl<'a, 'e> Why<'a, 'e> {
    pub fn new(compiled: &'a Compiled, tutor: &'a mut Tutor<'e>) -> Self {
        Self { compiled, tutor, lines: Vec::new(), level: 0 }
    }

    pub(crate) fn say(&mut self, site: Site, message: String) {
        self.lines.push(Because { message, site, level: self.level });
    }

    /// Has what `more` says be about the last line.
    pub(crate) fn further(&mut self, more: impl FnOnce(&mut Self) -> Said) -> Said {
        self.level += 1;
        let said = more(self);
        self.level -= 1;
        said
    }

    fn shown(&mut self, term: Term) -> Result<String, Error> {
        Ok(excerpt(&self.tutor.print(term, Notation::Text)?))
    }

    fn written(&mut self, term: Term) -> Result<String, Error> {
        Ok(excerpt(&self.tutor.print_written(term, Notation::Text)?))
    }

    /// `name(a, b)`, or the name alone.
    fn applied(&mut self, name: &str, arguments: &[Term]) -> Result<String, Error> {
        let shown =
            arguments.iter().map(|&each| self.shown(each)).collect::<Result<Vec<_>, _>>()?;
        Ok(if shown.is_empty() { name.into() } else { format!("{name}({})", shown.join(", ")) })
    }
}

/// `diagnostic` with the first lines of an explanation as its note, and a link for each. An
/// explanation that ran into a limit is given as far as it got.
pub(crate) fn noted(
    mut diagnostic: Diagnostic,
    compiled: &Compiled,
    tutor: &mut Tutor,
    ask: impl FnOnce(&mut Why) -> Said,
) -> Diagnostic {
    const MOST_LINES: usize = 8;
    let mut why = Why::new(compiled, tutor);
    ask(&mut why).ok();
    let mut note = Vec::from_iter(diagnostic.note.take());
    for Because { message, site, level } in why.lines.iter().take(MOST_LINES) {
        note.push(format!("{}{message}", "  ".repeat(*level)));
        diagnostic = diagnostic.related(
            site,
            message
                .split([':', ';'])
                .next()
                .filter(|start| start.matches('`').count() % 2 == 0)
                .unwrap_or(message),
        );
    }
    note.extend((why.lines.len() > MOST_LINES).then(|| "`strat explain` gives the rest".into()));
    Diagnostic { note: Some(note.join("\n")).filter(|note| !note.is_empty()), ..diagnostic }
}
