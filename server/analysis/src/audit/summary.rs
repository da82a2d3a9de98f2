//! The headline of a test, and what it tried.

use strat_engine::audit::{Fault, Report};
use strat_engine::{Node, RuleId};
use strat_syntax::ast::RuleKind;

use super::Audit;
use crate::{Code, Outcome, Severity, counted};

impl Audit {
    /// What was found, and what was left open. Without either the test has passed.
    pub(super) fn objection(
        &self,
        report: &Report,
        outcome: &Outcome,
        failed_trials: usize,
    ) -> Option<String> {
        let count = |severity| {
            outcome
                .diagnostics()
                .filter(|found| found.code.severity() == severity && found.code != Code::Undecided)
                .count()
        };
        let found = [
            (count(Severity::Error), "fault"),
            (failed_trials, "failed sample"),
            (count(Severity::Warning), "warning"),
        ];
        let found: Vec<_> = found
            .iter()
            .filter(|each| each.0 > 0)
            .map(|&(number, noun)| counted(number, noun))
            .collect();
        let open = self.left_open(report);
        let parts = [
            Some(found.join(", ")).filter(|_| !found.is_empty()),
            Some(format!("undecided: {}", open.join(", and "))).filter(|_| !open.is_empty()),
        ];
        let parts: Vec<_> = parts.into_iter().flatten().collect();
        (!parts.is_empty()).then(|| parts.join("; "))
    }

    fn left_open(&self, report: &Report) -> Vec<String> {
        let has_recursion = report.faults.keys().any(|fault| matches!(fault, Fault::Recursion(_)));
        if report.exhausted + report.walked + report.undecided.len() == 0 && !has_recursion {
            return vec!["there is no suitable term to start from".into()];
        }
        let untested = self.untested(report).len();
        let rules = match self.compiled.exercise.fields.equivalence {
            None => {
                format!("there is no equivalence to test {} against", counted(untested, "rule"))
            }
            Some(_) => format!("the equivalence judged no step by {}", counted(untested, "rule")),
        };
        let terms = format!("the search ran out on {}", counted(report.undecided.len(), "term"));
        [(report.undecided.len(), terms), (untested, rules)]
            .into_iter()
            .filter(|each| each.0 > 0)
            .map(|each| each.1)
            .collect()
    }

    /// A minor rule is tested with the step that it comes with, an attempt tests the rules that it names, and
    /// the library has tests of its own.
    fn untested(&self, report: &Report) -> Vec<RuleId> {
        let exercise = &self.compiled.exercise;
        let mut rules = exercise.all_rules();
        rules.retain(|rule| {
            exercise.program.rule(*rule).kind != RuleKind::Minor
                && !report.verdicts.contains_key(rule)
                && !self.compiled.library.contains(&self.compiled.rule_site(*rule).file)
        });
        rules.retain(|&rule| {
            !self.trials.iter().any(|trial| trial.asks_for(&exercise.name, self.rule_name(rule)))
        });
        rules
    }

    pub(super) fn summary(&self, report: &Report, seed: u64) -> String {
        let Report { exhausted, walked, states, .. } = report;
        let exercise = &self.compiled.exercise;
        let terms = counted(exhausted + walked, "start term");
        let mut lines = vec![format!(
            "{terms} with seed {seed}: all paths of {exhausted}, random walks on {walked}; {}; {} off the path",
            counted(*states, "state"),
            counted(report.excursions, "way")
        )];
        let rules = exercise.all_rules();
        let mut list = |heading: &str, names: Vec<&str>| {
            lines.extend((!names.is_empty()).then(|| format!("{heading}: {}", names.join(", "))))
        };
        let names = |wanted: &dyn Fn(&RuleId) -> bool| {
            rules.iter().copied().filter(wanted).map(|rule| self.rule_name(rule)).collect()
        };
        let is_in_strategy = |rule: &RuleId| {
            exercise.graph.ids().any(|node| matches!(exercise.graph[node], Node::Rule(used) if exercise.program.origin(used) == *rule && exercise.program.rule(used).kind == RuleKind::Major))
        };
        let is_major = |rule: &RuleId| exercise.program.rule(*rule).kind == RuleKind::Major;
        list(
            "rules that no run used",
            names(&|rule| {
                is_major(rule) && is_in_strategy(rule) && !report.used_rules.contains(rule)
            }),
        );
        list(
            "labels that no run used",
            self.compiled
                .labels()
                .into_keys()
                .filter(|&label| !report.used_labels.contains(label))
                .collect(),
        );
        list(
            "rules not tested against an equivalence",
            self.untested(report).into_iter().map(|rule| self.rule_name(rule)).collect(),
        );
        for (difficulty, lengths) in &report.lengths {
            let mut lengths = lengths.clone();
            lengths.sort_unstable();
            let (least, median, most) =
                (lengths[0], lengths[lengths.len() / 2], lengths[lengths.len() - 1]);
            lines.push(format!(
                "{}: {least} to {most} steps, median {median}",
                difficulty.map_or("samples", |known| known.name())
            ));
        }
        lines.iter().map(|line| format!("  {line}\n")).collect()
    }
}
