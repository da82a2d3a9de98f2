//! States as strings, which any process with the same strategy can go on from.
//!
//! Format 1 is `s1.` and then, in URL-safe base64 without padding: the strategy's fingerprint, a
//! table of terms, a table of stacks, the positions, and a checksum of all that. An entry of a
//! table refers only to earlier entries. Numbers are LEB128, and a text is its length and its UTF-8.

mod decode;
mod encode;

use xxhash_rust::xxh3::xxh3_64;

use crate::{Graph, Node, Program};

const PREFIX: &str = "s1.";
const CHECKSUM_LENGTH: usize = 6;

/// The kinds of term. An operator is `OPERATOR` plus its index in `Operator::ALL`.
mod tag {
    pub(super) const FALSE: u32 = 0;
    pub(super) const TRUE: u32 = 1;
    pub(super) const NUMBER: u32 = 2;
    pub(super) const VARIABLE: u32 = 3;
    pub(super) const SYMBOL: u32 = 4;
    pub(super) const LIST: u32 = 5;
    pub(super) const OPERATOR: u32 = 6;
}

/// The kinds of task.
mod task {
    pub(super) const RUN: u32 = 0;
    pub(super) const LEAVE: u32 = 1;
    pub(super) const END_ATOMIC: u32 = 2;
    pub(super) const JOIN: u32 = 3;
    pub(super) const LAST_JOIN: u32 = 4;
}

fn checksum(payload: &[u8]) -> Vec<u8> {
    xxh3_64(payload).to_le_bytes()[..CHECKSUM_LENGTH].to_vec()
}

/// Covers the shape of the strategy and the names of its rules and labels. The bodies of rules and
/// conditions are left out, so correcting one does not void the states that students hold.
pub(crate) fn fingerprint(program: &Program, graph: &Graph) -> u32 {
    let mut bytes = Vec::new();
    for node in graph.ids().map(|id| &graph[id]) {
        let (kind, name) = match node {
            Node::Succeed => (0, ""),
            Node::Fail => (1, ""),
            Node::Rule(rule) => (2, program.rule(*rule).name.as_str()),
            Node::DownTo(_) => (3, ""),
            Node::Check(_) => (4, ""),
            Node::Not(_) => (5, ""),
            Node::Label(name, _) => (6, program.text(*name)),
            Node::Sequence(_) => (7, ""),
            Node::Choice(_) => (8, ""),
            Node::OrElse(_) => (9, ""),
            Node::Prefer(_) => (10, ""),
            Node::Interleave(_) => (11, ""),
            Node::Atomic(_) => (12, ""),
            Node::Call(_) => (13, ""),
            Node::Move(direction) => (14 + *direction as u8, ""),
        };
        bytes.push(kind);
        bytes.extend(name.bytes().chain([0]));
        bytes.extend((node.parts().len() as u32).to_le_bytes());
        bytes.extend(node.parts().iter().flat_map(|part| part.0.to_le_bytes()));
    }
    xxh3_64(&bytes) as u32
}
