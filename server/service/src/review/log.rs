//! A log of `diagnose` requests, one a line.

use std::collections::{BTreeMap, BTreeSet};

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use crate::request::Input;
use crate::{Request, Service};

/// The fields of a request that bear on its diagnosis. Nothing else is ever logged.
#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Entry {
    #[serde(skip_serializing_if = "Option::is_none")]
    service: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) exercise: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) module: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    term: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    problem: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    state: Option<String>,
    pub(super) submitted: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) claim: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    input: Option<Input>,
    #[serde(skip_serializing_if = "Option::is_none")]
    language: Option<String>,
}

impl Entry {
    pub fn of(request: &Request) -> Option<Self> {
        let Request {
            exercise,
            module,
            term,
            problem,
            state,
            submitted,
            claim,
            input,
            language,
            ..
        } = request.clone();
        // A region can single a student out, and reading goes by the language alone.
        let language = language.and_then(|tag| {
            tag.split(['-', '_']).next().filter(|code| code.len() <= 3).map(str::to_lowercase)
        });
        let service = Some(Service::Diagnose.name().into());
        Some(Self {
            service,
            exercise: Some(exercise),
            module,
            term,
            problem,
            state,
            submitted: submitted?,
            claim,
            input,
            language,
        })
    }

    pub(super) fn request(&self) -> Request {
        let Self { term, problem, state, input, language, .. } = self.clone();
        Request { term, problem, state, input, language, ..Request::default() }
    }
}

/// Each different line is held once.
#[derive(Debug, Default)]
pub struct Log {
    pub(super) entries: IndexMap<Entry, u64>,
    pub(super) lines: u64,
    /// How many lines were of no use, by the reason.
    pub(super) skipped: BTreeMap<String, u64>,
    /// For lines that name no exercise.
    exercise: Option<String>,
}

impl Log {
    pub fn new(exercise: Option<String>) -> Self {
        Self { exercise, ..Self::default() }
    }

    /// Those that its lines name.
    pub fn exercises(&self) -> BTreeSet<&str> {
        self.entries.keys().filter_map(|entry| entry.exercise.as_deref()).collect()
    }

    /// `None` is a line that is no text.
    pub fn add(&mut self, line: Option<&str>) {
        if line.is_some_and(|line| line.trim().is_empty()) {
            return;
        }
        self.lines += 1;
        let object = line.filter(|line| line.trim_start().starts_with('{'));
        let entry = object.and_then(|line| serde_json::from_str::<Entry>(line).ok());
        match entry.filter(|entry| {
            entry.service.as_ref().is_none_or(|name| name == Service::Diagnose.name())
        }) {
            Some(Entry { exercise: None, .. }) if self.exercise.is_none() => {
                self.skip("it names no exercise", 1)
            }
            Some(entry) => {
                let exercise = entry.exercise.or_else(|| self.exercise.clone());
                *self.entries.entry(Entry { service: None, exercise, ..entry }).or_default() += 1;
            }
            None => self.skip("it is no whole `diagnose` request", 1),
        }
    }

    pub(super) fn skip(&mut self, reason: &str, lines: u64) {
        *self.skipped.entry(reason.into()).or_default() += lines;
    }
}
