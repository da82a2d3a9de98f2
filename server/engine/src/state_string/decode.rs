//! From a string to a state. The checksum is no secret, so nothing in the string is trusted.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use strat_syntax::ast::Move;
use strat_syntax::{Grouping, Operator, is_name};

use super::{CHECKSUM_LENGTH, PREFIX, checksum, tag, task};
use crate::budget::{MAX_TERM_SIZE, STORAGE};
use crate::machine::{Join, Machine, Position, Stack, Task, Trace, Walker};
use crate::rewrite::Environment;
use crate::term::{Children, MAX_BITS};
use crate::{Error, Head, Location, Node, NodeId, State, Term, Tutor, parse_number};

const DAMAGED: Error = Error::BadState("is damaged; start again from the term");

impl<'e> Tutor<'e> {
    pub fn decode(&mut self, text: &str) -> Result<State, Error> {
        let Some(encoded) = text.strip_prefix(PREFIX) else {
            let version = text.strip_prefix('s').and_then(|rest| rest.split_once('.'));
            let is_newer = version
                .is_some_and(|(number, _)| number.parse::<u32>().is_ok_and(|number| number > 1));
            return Err(if is_newer {
                Error::BadState("is in a newer format; upgrade Strat")
            } else {
                DAMAGED
            });
        };
        let bytes = URL_SAFE_NO_PAD.decode(encoded).map_err(|_| DAMAGED)?;
        let (payload, sum) = bytes.split_at(bytes.len().saturating_sub(CHECKSUM_LENGTH));
        if sum != checksum(payload) {
            return Err(DAMAGED);
        }
        let fingerprint = self.exercise.fingerprint;
        let mut reader = self.reader(payload);
        if reader.number().ok_or(DAMAGED)? != fingerprint {
            return Err(Error::BadState(
                "belongs to another exercise, or the strategy has been edited since; start again from the term",
            ));
        }
        let read = payload.len() - reader.bytes.len();
        self.decode_tables(&payload[read..])
    }

    /// Decodes what follows the fingerprint. A fuzzer starts here, as a forger would.
    pub fn decode_tables(&mut self, bytes: &[u8]) -> Result<State, Error> {
        self.guarded(|tutor| tutor.machine.charge(bytes.len() as u64 * 2 * STORAGE))?;
        self.reader(bytes).state().ok_or(DAMAGED)
    }

    fn reader<'a>(&'a mut self, bytes: &'a [u8]) -> Reader<'a, 'e> {
        Reader { bytes, machine: &mut self.machine, terms: Vec::new(), stacks: vec![Stack::EMPTY] }
    }
}

struct Reader<'a, 'e> {
    bytes: &'a [u8],
    machine: &'a mut Machine<'e>,
    terms: Vec<Term>,
    stacks: Vec<Stack>,
}

impl<'a> Reader<'a, '_> {
    fn state(&mut self) -> Option<State> {
        for _ in 0..self.number()? {
            let term = self
                .new_term()
                .filter(|&term| self.machine.rewriter.terms.size(term) <= MAX_TERM_SIZE)?;
            self.terms.push(term);
        }
        for _ in 0..self.number()? {
            let (below, task) = (self.stack()?, self.task()?);
            self.stacks.push(self.machine.stacks.push(task, below).ok()?);
        }
        let walkers: Vec<_> = (0..self.number()?).map(|_| self.walker()).collect::<Option<_>>()?;
        (self.bytes.is_empty() && !walkers.is_empty()).then(|| State::of(walkers))
    }

    fn number(&mut self) -> Option<u32> {
        let length = self.bytes.iter().take(5).position(|byte| byte & 0x80 == 0)? + 1;
        let digits = self.bytes.split_off(..length)?.iter().rev();
        digits.fold(0u64, |number, digit| number << 7 | u64::from(digit & 0x7f)).try_into().ok()
    }

    fn text(&mut self) -> Option<&'a str> {
        let length = self.number()? as usize;
        str::from_utf8(self.bytes.split_off(..length)?).ok()
    }

    fn name(&mut self) -> Option<&'a str> {
        self.text().filter(|&text| is_name(text) && !["true", "false", "_"].contains(&text))
    }

    fn location(&mut self) -> Option<Location> {
        (0..self.number()?).map(|_| self.number()).collect()
    }

    fn term(&mut self) -> Option<Term> {
        self.number().and_then(|index| self.terms.get(index as usize).copied())
    }

    fn stack(&mut self) -> Option<Stack> {
        self.number().and_then(|index| self.stacks.get(index as usize).copied())
    }

    fn new_term(&mut self) -> Option<Term> {
        let (head, count) = match self.number()? {
            tag::FALSE => return Some(Term::FALSE),
            tag::TRUE => return Some(Term::TRUE),
            tag::NUMBER => {
                let text = self.text().filter(|text| text.len() <= MAX_BITS / 3)?;
                let is_plain = text
                    .trim_start_matches('-')
                    .bytes()
                    .all(|byte| byte.is_ascii_digit() || byte == b'.');
                return Some(
                    self.machine.rewriter.terms.number(parse_number(text).filter(|_| is_plain)?),
                );
            }
            tag::VARIABLE => {
                return self.name().map(|name| self.machine.rewriter.terms.variable(name));
            }
            tag::SYMBOL => {
                let (name, count) = (self.name()?, self.number()?);
                (self.machine.rewriter.program.symbols.get(name) == Some(&(count as usize)))
                    .then_some(())?;
                (Head::Symbol(self.machine.rewriter.terms.name(name)), count)
            }
            tag::LIST => (Head::List, self.number()?),
            other => {
                let operator = *Operator::ALL.get((other - tag::OPERATOR) as usize)?;
                (
                    Head::Operator(operator),
                    if operator.grouping() == Grouping::Prefix { 1 } else { 2 },
                )
            }
        };
        let children: Children = (0..count).map(|_| self.term()).collect::<Option<_>>()?;
        Some(self.machine.rewriter.terms.make(head, &children))
    }

    fn task(&mut self) -> Option<Task> {
        match self.number()? {
            kind @ (task::RUN | task::LEAVE) => {
                let id = NodeId(self.number()?);
                match (kind, &self.machine.plan.parts.get(id.index())?.node) {
                    (task::RUN, Node::Move(Move::Up)) => Some(Task::Up(id)),
                    (task::RUN, _) => Some(Task::Run(id)),
                    (_, node) => matches!(node, Node::Label(..)).then_some(Task::Leave(id)),
                }
            }
            task::END_ATOMIC => Some(Task::EndAtomic),
            kind @ (task::JOIN | task::LAST_JOIN) => {
                let origin = self.location()?;
                let waiting =
                    if kind == task::JOIN { Some((self.location()?, self.stack()?)) } else { None };
                Some(self.machine.stacks.join_task(Join { origin, waiting }))
            }
            _ => None,
        }
    }

    fn walker(&mut self) -> Option<Walker> {
        let (term, location, stack) = (self.term()?, self.location()?, self.stack()?);
        let mut environment = Environment::default();
        for count in 0..self.number()? {
            let (key, value) = (self.name()?, self.term()?);
            let rewriter = &mut self.machine.rewriter;
            rewriter.meter.charge(u64::from(count) * STORAGE).ok()?;
            environment =
                rewriter.environments.with(environment, rewriter.terms.name(key), Some(value));
        }
        let cursor = self.machine.cursor_at(term, &location);
        Some(Walker::new(Position { cursor, environment, stack }, Trace::default()))
    }
}
