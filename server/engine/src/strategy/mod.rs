//! Strategies as they are written, and the graph that they are compiled to.

mod compile;
mod fingerprint;
mod graph;
mod hide;
mod reach;

use std::slice::{from_mut, from_ref};

use rustc_hash::FxHashMap;
use strat_syntax::ast::{Combinator, Move};

pub use compile::TooLarge;
pub(crate) use fingerprint::Fingerprint;
pub use graph::{Graph, Node};

use crate::{DefinitionId, FormId, NameId, QueryId, RuleId};

/// Strategy expressions with every name resolved. A form comes after its parts and has one parent,
/// so its id also says where in the source it stands.
#[derive(Debug, Clone, Default)]
pub struct Strategies {
    pub forms: Vec<Form>,
    /// The body of each named strategy.
    pub definitions: Vec<FormId>,
    /// What a major rule becomes inside a `Form::Hidden`.
    pub minor_twins: FxHashMap<RuleId, RuleId>,
}

impl Strategies {
    pub fn add(&mut self, form: Form) -> FormId {
        self.forms.push(form);
        FormId(self.forms.len() as u32 - 1)
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Form {
    Succeed,
    Fail,
    Rule(RuleId),
    Move(Move),
    DownTo(QueryId),
    Check(QueryId),
    Not(FormId),
    Label(NameId, FormId),
    Chain(Combinator, Vec<FormId>),
    Atomic(FormId),
    Permute(Vec<FormId>),
    Replicate(u32, FormId),
    /// Binds the next variable in its body.
    Fix(FormId),
    /// The parameters count from 0; the enclosing `fix` variables follow, outermost first.
    Variable(u32),
    Call(DefinitionId, Vec<FormId>),
    /// A complete run is one step, by a rule that has only a name.
    Collapsed(RuleId, FormId),
    /// Each rule that it reaches is minor there.
    Hidden(FormId),
}

impl Form {
    /// For a call, its arguments.
    pub fn parts(&self) -> &[FormId] {
        match self {
            Self::Not(part) | Self::Label(_, part) | Self::Atomic(part) => from_ref(part),
            Self::Replicate(_, part) | Self::Fix(part) => from_ref(part),
            Self::Collapsed(_, part) | Self::Hidden(part) => from_ref(part),
            Self::Chain(_, parts) | Self::Permute(parts) | Self::Call(_, parts) => parts,
            _ => &[],
        }
    }

    pub fn parts_mut(&mut self) -> &mut [FormId] {
        match self {
            Self::Not(part) | Self::Label(_, part) | Self::Atomic(part) => from_mut(part),
            Self::Replicate(_, part) | Self::Fix(part) => from_mut(part),
            Self::Collapsed(_, part) | Self::Hidden(part) => from_mut(part),
            Self::Chain(_, parts) | Self::Permute(parts) | Self::Call(_, parts) => parts,
            _ => &mut [],
        }
    }
}
