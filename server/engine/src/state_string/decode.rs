//! From a string to what it holds, without the strategy.

use smol_str::SmolStr;
use strat_syntax::{Keyword, Operator, is_name};
use strat_term::{Children, Head, MAX_BITS, MAX_TERM_SIZE, NameId, Term, Terms, parse_number};

use super::layout::{Format, tag, task};
use crate::machine::Location;
use crate::program::NodeId;

/// What a state says about the strategy that it was made in.
pub(super) enum Origin {
    FormatOne { shape: u32 },
    FormatTwo { exercise: SmolStr, whole: u64 },
}

/// Its terms are sound, and so are its indices of stacks. Its nodes are mere numbers.
pub(super) struct Stored {
    pub origin: Origin,
    pub term: Term,
    pub problem: Term,
    pub letters: Term,
    /// Each with the index of the stack below it. Index 0 is the empty stack, which is not here.
    pub stacks: Vec<(usize, StoredTask)>,
    pub positions: Vec<StoredPosition>,
}

pub(super) enum StoredTask {
    Run(NodeId),
    Leave(NodeId),
    EndAtomic,
    Join { origin: Location, waiting: Option<(Location, usize)> },
}

pub(super) struct StoredPosition {
    pub term: Term,
    pub location: Location,
    pub stack: usize,
    pub environment: Vec<(NameId, Term)>,
}

/// `None` unless all of the payload is well formed.
pub(super) fn decode(terms: &mut Terms, format: Format, bytes: &[u8]) -> Option<Stored> {
    let mut reader = Reader { bytes, terms, table: Vec::new(), stacks: 1 };
    let origin = match format {
        Format::One => Origin::FormatOne { shape: reader.number()? },
        Format::Two | Format::Three => Origin::FormatTwo {
            exercise: reader.text()?.into(),
            whole: u64::from_le_bytes(reader.bytes.split_off(..8)?.try_into().ok()?),
        },
    };
    reader.list(Reader::new_term)?;
    let problem = if format != Format::One { Some(reader.term()?) } else { None };
    let (stacks, positions) = (reader.list(Reader::new_stack)?, reader.list(Reader::position)?);
    let letters = if format == Format::Three { reader.term()? } else { Term::NONE };
    let term = positions.first().filter(|_| reader.bytes.is_empty())?.term;
    Some(Stored { origin, term, problem: problem.unwrap_or(term), letters, stacks, positions })
}

struct Reader<'a, 'p> {
    bytes: &'a [u8],
    terms: &'a mut Terms<'p>,
    table: Vec<Term>,
    /// How many stacks there are so far.
    stacks: usize,
}

impl<'a> Reader<'a, '_> {
    fn number(&mut self) -> Option<u32> {
        let length = self.bytes.iter().take(5).position(|byte| byte & 0x80 == 0)? + 1;
        let digits = self.bytes.split_off(..length)?.iter().rev();
        digits.fold(0u64, |number, digit| number << 7 | u64::from(digit & 0x7f)).try_into().ok()
    }

    fn list<T>(&mut self, element: fn(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        (0..self.number()?).map(|_| element(self)).collect()
    }

    fn text(&mut self) -> Option<&'a str> {
        let length = self.number()? as usize;
        str::from_utf8(self.bytes.split_off(..length)?).ok()
    }

    /// One that is read back as a name when it is printed.
    fn name(&mut self) -> Option<&'a str> {
        let is_atom = |text| {
            matches!(Keyword::named(text), Some(Keyword::True | Keyword::False | Keyword::Wildcard))
        };
        self.text().filter(|&text| is_name(text) && !is_atom(text))
    }

    fn term(&mut self) -> Option<Term> {
        self.number().and_then(|index| self.table.get(index as usize).copied())
    }

    fn stack(&mut self) -> Option<usize> {
        self.number().map(|index| index as usize).filter(|&index| index < self.stacks)
    }

    fn new_term(&mut self) -> Option<()> {
        let term = self.built_term().filter(|&term| self.terms.size(term) <= MAX_TERM_SIZE)?;
        self.table.push(term);
        Some(())
    }

    /// A lone name is a constant or a variable as it would be in a submitted term, whichever it was
    /// when it was stored. Else a student could not type their own term after a `symbol` was added.
    fn built_term(&mut self) -> Option<Term> {
        let (head, count) = match self.number()? {
            tag::FALSE => return Some(Term::FALSE),
            tag::TRUE => return Some(Term::TRUE),
            tag::NUMBER => return self.literal(),
            tag::VARIABLE => match self.name()? {
                // A submitted `e` or `pi` follows the problem.
                name if crate::knows_symbol(name, 0) => return Some(self.terms.variable(name)),
                name => return Some(self.terms.atom(name)),
            },
            tag::SYMBOL => match (self.name()?, self.number()? as usize) {
                (name, 0) => return Some(self.terms.atom(name)),
                (name, count) => (Head::Symbol(self.terms.name(name)), count),
            },
            tag::LIST => (Head::List, self.number()? as usize),
            other => {
                let operator = Operator::numbered(other - tag::OPERATOR)?;
                (Head::Operator(operator), operator.arity())
            }
        };
        let children: Children = (0..count).map(|_| self.term()).collect::<Option<_>>()?;
        Some(self.terms.make(head, &children))
    }

    fn literal(&mut self) -> Option<Term> {
        let is_plain = |text: &&str| {
            let mut digits = text.trim_start_matches('-').bytes();
            text.len() <= MAX_BITS / 3 && digits.all(|byte| byte.is_ascii_digit() || byte == b'.')
        };
        let value = parse_number(self.text().filter(is_plain)?)?;
        Some(self.terms.number(value))
    }

    fn new_stack(&mut self) -> Option<(usize, StoredTask)> {
        let below = self.stack()?;
        let task = match self.number()? {
            task::RUN => StoredTask::Run(NodeId(self.number()?)),
            task::LEAVE => StoredTask::Leave(NodeId(self.number()?)),
            task::END_ATOMIC => StoredTask::EndAtomic,
            task::JOIN => StoredTask::Join {
                origin: self.list(Self::number)?,
                waiting: Some((self.list(Self::number)?, self.stack()?)),
            },
            task::LAST_JOIN => StoredTask::Join { origin: self.list(Self::number)?, waiting: None },
            _ => return None,
        };
        self.stacks += 1;
        Some((below, task))
    }

    fn position(&mut self) -> Option<StoredPosition> {
        Some(StoredPosition {
            term: self.term()?,
            location: self.list(Self::number)?,
            stack: self.stack()?,
            environment: self.list(|reader| {
                let key = reader.text()?;
                Some((reader.terms.name(key), reader.term()?))
            })?,
        })
    }
}
