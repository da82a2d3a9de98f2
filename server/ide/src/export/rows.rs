//! The steps of a derivation, with the minor ones between them if those were asked for.

use strat_service::{Derivation, Shown, SmallStep, TextPart, Wording};

/// One line of a derivation.
pub(super) struct Row<'a> {
    pub action: &'a str,
    pub is_major: bool,
    pub location: &'a [u32],
    pub shown: &'a Shown,
    pub labels: String,
    wording: Option<&'a Wording>,
}

pub(super) fn rows<'a>(derivation: &'a Derivation) -> Vec<Row<'a>> {
    let mut steps = derivation.steps.iter().map(|step| Row {
        action: &step.rule,
        is_major: true,
        location: &step.location.0,
        shown: &step.after.shown,
        labels: step.labels.iter().map(|open| open.join(" › ")).collect::<Vec<_>>().join(" or "),
        wording: Some(&step.wording),
    });
    if derivation.small_steps.is_empty() {
        return steps.collect();
    }
    let row = |small: &'a SmallStep| match small {
        SmallStep { major: true, .. } => steps.next(),
        minor => Some(Row {
            action: &minor.action,
            is_major: false,
            location: &minor.location.0,
            shown: &minor.shown,
            labels: String::new(),
            wording: None,
        }),
    };
    derivation.small_steps.iter().filter_map(row).collect()
}

impl Row<'_> {
    /// The text of its rule, with `words` applied to the words in it and `term` to the values.
    pub(super) fn text(
        &self,
        words: fn(&str) -> String,
        term: fn(&Shown) -> String,
    ) -> Option<String> {
        let Wording { text, text_parts, .. } = self.wording?;
        let part = |part: &TextPart| match part {
            TextPart::Words(text) => words(text),
            TextPart::Value(value) => term(value),
        };
        if text_parts.is_empty() {
            text.as_deref().map(words)
        } else {
            Some(text_parts.iter().map(part).collect())
        }
    }

    /// A minor step often leaves the term as it is, so it also says where the focus went.
    pub(super) fn title(&self) -> String {
        if self.is_major {
            self.action.into()
        } else {
            format!("{} {:?}", self.action, self.location)
        }
    }
}
