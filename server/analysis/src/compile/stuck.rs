//! Why a derivation is stuck, in words.

use strat_engine::{Blocked, Error, FailedPart, Node, Notation, Reason, State, Tutor};
use strat_syntax::ast::{Case, Item};
use strat_syntax::{Role, excerpt};

use super::Compiled;
use crate::Site;

/// A part of the strategy that was next, and why it did not pass.
#[derive(Debug, Clone)]
pub struct Obstacle {
    pub site: Site,
    pub message: String,
    /// Whether it is a `check` or a negation.
    pub(crate) is_check: bool,
}

impl Compiled {
    pub fn obstacles(&self, tutor: &mut Tutor, state: &State) -> Result<Vec<Obstacle>, Error> {
        let graph = &self.exercise.graph;
        let mut blocked = tutor.obstacles(state)?;
        // A traversal always runs into the leaves, which is news only if nothing else is in the way.
        let is_move = |blocked: &Blocked| matches!(graph[blocked.node], Node::Move(_));
        if !blocked.iter().all(is_move) {
            blocked.retain(|blocked| !is_move(blocked));
        }
        let mut obstacles = Vec::new();
        for blocked in blocked.iter().take(50) {
            let focus = excerpt(&tutor.print(blocked.focus, Notation::Text)?);
            let site = self.node_site(blocked.node).clone();
            let written = site.quoted();
            let message = match graph[blocked.node] {
                Node::Rule(rule) => why_not(self.rule_site(rule), blocked, &focus),
                Node::Fail if Role::Strategy.includes(&written) => "`fail` never passes".into(),
                Node::Fail => format!("`{written}` is left out of this exercise"),
                Node::Collapsed(rule, _) => {
                    format!("`{}` has no complete run on `{focus}`", self.rule_site(rule).text())
                }
                Node::Move(_) | Node::DownTo(_) => {
                    format!("`{written}` has nowhere to go from `{focus}`")
                }
                _ => format!("the check in `{written}` does not pass on `{focus}`"),
            };
            let is_check = !matches!(
                graph[blocked.node],
                Node::Rule(_) | Node::Collapsed(..) | Node::Fail | Node::Move(_) | Node::DownTo(_)
            );
            obstacles.push(Obstacle { site, message, is_check });
        }
        Ok(obstacles)
    }
}

fn why_not(rule: &Site, blocked: &Blocked, focus: &str) -> String {
    let cases: &[Case] =
        if let Item::Rule(rule) = &rule.declaration.item { &rule.cases } else { &[] };
    let (name, quote) = (rule.text(), |span| rule.at(span).quoted());
    match blocked.reason {
        Reason::Stopped(FailedPart::Guard(guard), case) => {
            format!(
                "`{name}` matches `{focus}`, but `{}` does not hold",
                quote(cases[case].guards[guard].span)
            )
        }
        Reason::Stopped(FailedPart::Result, case) => {
            format!(
                "`{name}` matches `{focus}`, but `{}` has no value",
                quote(cases[case].result.span)
            )
        }
        Reason::Refused => format!("an argument of `{name}` has no value on `{focus}`"),
        Reason::NoMatch => {
            let patterns: Vec<_> =
                cases.iter().take(3).map(|case| quote(case.pattern.span)).collect();
            let elsewhere = if blocked.places > 1 { ", or wherever else it was tried" } else { "" };
            format!(
                "`{name}` needs `{}`, which does not match `{focus}`{elsewhere}",
                patterns.join("` or `")
            )
        }
    }
}
