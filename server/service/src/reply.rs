//! What a client gets back. The doc comments here are also those of the OpenAPI document.

use std::collections::BTreeMap;

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::Serialize;
use serde_json::Value;
use smol_str::SmolStr;
use strat_engine::Button;
use strat_syntax::ast::Verdict;

use crate::request::Location;

#[derive(Debug, Serialize, JsonSchema)]
pub struct Answer<T> {
    #[serde(flatten)]
    pub reply: T,
    /// The strategy has changed since the state was made, and has started again on its term.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub(crate) restarted: bool,
}

#[derive(Debug, Serialize, JsonSchema)]
pub struct Steps {
    pub steps: Vec<Step>,
}

#[derive(Debug, Serialize, JsonSchema)]
pub struct Hint {
    pub(crate) step: Option<Step>,
    /// With `mathml`: the current term, marked where the step acts, unless that is all of it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) place: Option<Shown>,
    /// Without a step: what minor or hidden rules still make of the term.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) tidied: Option<Point>,
}

#[derive(Debug, Serialize, JsonSchema)]
pub struct Applied {
    pub(crate) step: Step,
}

#[derive(Debug, Serialize, JsonSchema)]
pub struct Count {
    pub(crate) count: usize,
}

#[derive(Debug, Serialize, JsonSchema)]
pub struct Finals {
    pub terms: Vec<String>,
}

#[derive(Debug, Serialize, JsonSchema)]
pub struct Readiness {
    pub(crate) ready: bool,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) unmet: Vec<Unmet>,
    #[serde(flatten)]
    pub(crate) at: Point,
}

#[derive(Debug, Serialize, JsonSchema)]
pub struct Rules {
    pub(crate) rules: Vec<SmolStr>,
}

#[derive(Debug, Serialize, JsonSchema)]
pub struct Signs {
    pub(crate) signs: Vec<Symbol>,
}

/// How a symbol or an operator is written, with `□` for each operand.
#[derive(Debug, Serialize, JsonSchema)]
pub(crate) struct Symbol {
    name: SmolStr,
    text: String,
    latex: String,
    mathml: String,
}

impl From<Button> for Symbol {
    fn from(Button { name, text, latex, mathml }: Button) -> Self {
        Self { name, text, latex, mathml }
    }
}

#[derive(Debug, Serialize, JsonSchema)]
pub struct Generated {
    #[serde(flatten)]
    pub at: Point,
    pub(crate) seed: u64,
}

#[derive(Debug, Serialize, JsonSchema)]
pub struct Shown {
    pub term: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub latex: Option<String>,
    /// The LaTeX with a box around the subterm that a step made, or that has a slip.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) marked: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) mathml: Option<String>,
}

/// A term, and the state to go on from.
#[derive(Debug, Serialize, JsonSchema)]
pub struct Point {
    #[serde(flatten)]
    pub shown: Shown,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub state: Option<String>,
}

#[derive(Debug, Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Step {
    pub rule: SmolStr,
    pub location: Location,
    #[serde(flatten)]
    pub after: Point,
    pub labels: Vec<Vec<SmolStr>>,
    #[serde(flatten)]
    pub wording: Wording,
    /// Of the innermost open label that has a text.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) label_text: Option<String>,
    /// Where the rule is declared.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(skip)]
    pub(crate) source: Option<Value>,
    /// Where the strategy names the rule.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[schemars(skip)]
    pub(crate) places: Vec<Value>,
}

/// What is said about one use of a rule.
#[derive(Debug, Default, Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Wording {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub text: Option<String>,
    /// The same text with its values typeset, if it has any and LaTeX or MathML was asked for.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub text_parts: Vec<TextPart>,
    /// The term for each parameter.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub arguments: BTreeMap<SmolStr, String>,
}

#[derive(Debug, Serialize, JsonSchema)]
#[serde(untagged)]
pub enum TextPart {
    Words(String),
    Value(Shown),
}

#[derive(Debug, Serialize, JsonSchema)]
pub struct Explanation {
    /// The term that it is about.
    #[serde(flatten)]
    pub about: Shown,
    pub reasons: Vec<Reason>,
}

#[derive(Debug, Serialize, JsonSchema)]
pub struct Reason {
    /// For an author, in English. Backticks mark code.
    pub message: String,
    /// It says more about the nearest reason before it that has a lower level.
    pub level: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(skip)]
    pub source: Option<Value>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Outcome {
    Finished,
    Stuck,
}

#[derive(Debug, Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Derivation {
    pub start: Shown,
    pub steps: Vec<Step>,
    #[serde(flatten)]
    pub end: Point,
    pub outcome: Outcome,
    /// Whether the last term is an answer.
    pub ready: bool,
    /// Whether the exercise is meant for the first term.
    pub suitable: bool,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub unmet: Vec<Unmet>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub obstacles: Vec<Obstacle>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub small_steps: Vec<SmallStep>,
}

impl Derivation {
    /// Whether it has solved a problem that the exercise is meant for.
    pub fn is_solution(&self) -> bool {
        self.outcome == Outcome::Finished && self.unmet.is_empty()
    }
}

#[derive(Debug, Serialize, JsonSchema)]
pub struct SmallStep {
    pub action: String,
    pub major: bool,
    pub location: Location,
    #[serde(flatten)]
    pub shown: Shown,
}

#[derive(Debug, Serialize, JsonSchema)]
pub struct Obstacle {
    pub message: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(skip)]
    pub(crate) source: Option<Value>,
}

#[derive(Debug, Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Diagnosis {
    #[schemars(schema_with = "verdicts")]
    pub(crate) diagnosis: &'static str,
    pub rule: Option<SmolStr>,
    pub(crate) location: Option<Location>,
    /// For `Correct`: two or three steps of the strategy that lead to the submitted term.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) rules: Vec<SmolStr>,
    /// For `NotEq`: a buggy rule that gives the submitted term after one step of the strategy.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) suspect: Option<SmolStr>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) slip: Option<Slip>,
    /// The diagnosis is about side work, and the term stays.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub(crate) note: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) witness: Option<Witness>,
    /// For `NotEq`: the variables that are neither in the problem nor in the current term.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) new_names: Vec<SmolStr>,
    pub(crate) ready: bool,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) unmet: Vec<Unmet>,
    #[serde(flatten)]
    pub(crate) wording: Wording,
    pub(crate) submitted: Shown,
    #[serde(flatten)]
    pub(crate) at: Point,
}

#[derive(Debug, Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Reading {
    pub(crate) submitted: Shown,
    /// The variables that are neither in the problem nor in the current term.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) new_names: Vec<SmolStr>,
}

/// For `NotEq`: one small change that would make the submitted term right.
#[derive(Debug, Serialize, JsonSchema)]
pub(crate) struct Slip {
    pub(crate) kind: SlipKind,
    /// In the submitted term.
    pub(crate) location: Location,
    pub(crate) mended: String,
}

#[derive(Debug, Serialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub(crate) enum SlipKind {
    Sign,
    Number,
    Term,
}

impl From<strat_engine::SlipKind> for SlipKind {
    fn from(kind: strat_engine::SlipKind) -> Self {
        match kind {
            strat_engine::SlipKind::Sign => Self::Sign,
            strat_engine::SlipKind::Number => Self::Number,
            strat_engine::SlipKind::Term => Self::Term,
        }
    }
}

/// A point where the current term and the submitted one differ.
#[derive(Debug, Serialize, JsonSchema)]
pub(crate) struct Witness {
    pub(crate) at: BTreeMap<String, String>,
    /// The value or the truth of the current term there; null if it has none.
    pub(crate) before: Option<String>,
    pub(crate) after: Option<String>,
}

/// A function of `ready` or `suitable` that does not hold.
#[derive(Debug, Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Unmet {
    pub name: SmolStr,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub text: Option<String>,
    /// The same text with its values typeset, if it has any and LaTeX or MathML was asked for.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub text_parts: Vec<TextPart>,
}

fn verdicts(_: &mut SchemaGenerator) -> Schema {
    let names: Vec<_> = Verdict::ALL.iter().map(|verdict| verdict.name()).collect();
    json_schema!({"type": "string", "enum": names})
}
