//! From a state to its string.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use strat_term::{Head, Run, Term, decimal};

use super::layout::{Format, seal, tag, task};
use crate::exercise::Exercise;
use crate::machine::{Join, Machine, Stack, State, Task};

#[derive(Default)]
struct Writer(Vec<u8>);

impl Writer {
    fn number(&mut self, mut number: u32) {
        while number >= 0x80 {
            self.0.push(number as u8 | 0x80);
            number >>= 7;
        }
        self.0.push(number as u8);
    }

    fn count(&mut self, count: usize) {
        self.number(count as u32);
    }

    fn text(&mut self, text: &str) {
        self.count(text.len());
        self.0.extend(text.bytes());
    }

    fn location(&mut self, location: &[u32]) {
        self.count(location.len());
        location.iter().for_each(|&index| self.number(index));
    }

    /// The index of an entry that the table is known to have.
    fn entry<T: std::hash::Hash + Eq>(&mut self, table: &IndexSet<T, FxBuildHasher>, entry: &T) {
        self.count(table.get_index_of(entry).unwrap_or_default());
    }

    fn terms(&mut self, machine: &Machine, roots: &[Term]) -> IndexSet<Term, FxBuildHasher> {
        let terms = &machine.rewriter.terms;
        let table = terms.subterms(roots);
        self.count(table.len());
        for &term in &table {
            let (head, children) = (terms.head(term), terms.children(term));
            self.number(match head {
                Head::Bool(false) => tag::FALSE,
                Head::Bool(true) => tag::TRUE,
                Head::Number(_) => tag::NUMBER,
                Head::Variable(_) => tag::VARIABLE,
                Head::Symbol(_) => tag::SYMBOL,
                Head::List => tag::LIST,
                Head::Operator(operator) => tag::OPERATOR + operator.number(),
            });
            match head {
                Head::Number(_) => self.text(&terms.literal(term).map(decimal).unwrap_or_default()),
                Head::Variable(name) | Head::Symbol(name) => self.text(terms.text(name)),
                _ => {}
            }
            if let Head::Symbol(_) | Head::List = head {
                self.count(children.len());
            }
            children.iter().for_each(|child| self.entry(&table, child));
        }
        table
    }

    /// Entry 0 is the empty stack, which is not written.
    fn stacks(
        &mut self,
        machine: &Machine,
        mut pending: Vec<Stack>,
    ) -> IndexSet<Stack, FxBuildHasher> {
        let mut table = IndexSet::from_iter([Stack::EMPTY]);
        let mut entries = Self::default();
        while let Some(&stack) = pending.last() {
            let Some((task, below)) = machine.stacks.pop(stack).filter(|_| !table.contains(&stack))
            else {
                pending.pop();
                continue;
            };
            let join =
                if let Task::Join(join) = task { Some(machine.stacks.join(join)) } else { None };
            let waiting = join.and_then(|join| join.waiting.as_ref());
            let needed = [below].into_iter().chain(waiting.map(|side| side.1));
            if let Some(earlier) = needed.clone().find(|earlier| !table.contains(earlier)) {
                pending.push(earlier);
                continue;
            }
            entries.entry(&table, &below);
            match task {
                Task::Run(node) | Task::Up(node) => {
                    [task::RUN, node.0].into_iter().for_each(|each| entries.number(each))
                }
                Task::Leave(node) => {
                    [task::LEAVE, node.0].into_iter().for_each(|each| entries.number(each))
                }
                Task::EndAtomic => entries.number(task::END_ATOMIC),
                Task::Join(_) => {
                    entries.number(if waiting.is_some() { task::JOIN } else { task::LAST_JOIN })
                }
            }
            if let Some(Join { origin, .. }) = join {
                entries.location(origin);
            }
            if let Some((location, tasks)) = waiting {
                entries.location(location);
                entries.entry(&table, tasks);
            }
            table.insert(stack);
        }
        self.count(table.len() - 1);
        self.0.extend(entries.0);
        table
    }
}

pub(crate) fn encode(exercise: &Exercise, machine: &mut Machine, state: &State) -> Run<String> {
    let positions = state.positions();
    let wholes: Vec<_> = positions.iter().map(|position| machine.term(position.cursor)).collect();
    let entries =
        |index: usize| machine.rewriter.environments.entries(positions[index].environment);
    let values = (0..positions.len()).flat_map(entries).map(|&(_, value)| value);
    let letters = Some(state.letters).filter(|&letters| letters != Term::NONE);
    let roots = wholes.iter().copied().chain(values).chain([state.problem]).chain(letters);
    let roots = Vec::from_iter(roots);

    let mut writer = Writer::default();
    writer.text(&exercise.name);
    writer.0.extend(exercise.fingerprint.whole.to_le_bytes());
    let terms = writer.terms(machine, &roots);
    writer.entry(&terms, &state.problem);
    let stacks = writer.stacks(machine, positions.iter().map(|position| position.stack).collect());
    writer.count(positions.len());
    for (index, position) in positions.iter().enumerate() {
        writer.entry(&terms, &wholes[index]);
        writer.location(&machine.zipper.location(position.cursor));
        writer.entry(&stacks, &position.stack);
        writer.count(entries(index).len());
        for (key, value) in entries(index) {
            writer.text(machine.rewriter.terms.text(*key));
            writer.entry(&terms, value);
        }
    }
    letters.iter().for_each(|letters| writer.entry(&terms, letters));
    machine.charge(4 * writer.0.len() as u64)?;
    Ok(seal(if letters.is_some() { Format::Three } else { Format::Two }, writer.0))
}
