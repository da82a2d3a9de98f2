//! The findings of `strat test`, as diagnostics and as a summary.

use strat_engine::audit::{self, Counterexample, Fault, Options, Report, Workers};
use strat_engine::{Cancel, Error, Node, RuleId};
use strat_syntax::ast::{FieldValue, Item, RuleKind};
use strat_syntax::excerpt;

use crate::{Code, Compiled, Diagnostic, Edit, Index, Namespace, Outcome, Site, counted, declared};

/// The test of one exercise, ready to run on any thread.
pub struct Audit {
    compiled: Compiled,
    samples: Vec<String>,
    generator: Option<Site>,
    pub cancel: Cancel,
}

impl Audit {
    pub(crate) fn new(
        index: &Index,
        compiled: Compiled,
        samples: Vec<String>,
        cancel: Cancel,
    ) -> Self {
        let generator = compiled.exercise.fields.generator.and_then(|generator| {
            let name = compiled.exercise.program.generators[generator.index()].name.clone();
            Some(index.resolve(compiled.site.file, &(Namespace::Term, name)).first()?.site.clone())
        });
        Self { compiled, samples, generator, cancel }
    }

    /// Gives the findings, and a summary of what was tried.
    pub fn run(&self, options: Options, workers: &dyn Workers) -> Result<(Outcome, String), Error> {
        let report =
            audit::audit(&self.compiled.exercise, &self.samples, options, &self.cancel, workers)?;
        let mut outcome = Outcome::new(self.compiled.site.clone(), self.cancel.clone());
        outcome.diagnostics.extend(
            report
                .faults
                .iter()
                .map(|(&fault, example)| self.finding(fault, example, &report, options.seed)),
        );
        let name = &self.compiled.exercise.name;
        let undecided =
            |message| Diagnostic::new(Code::Undecided, self.compiled.site.span, message);
        if let Some(term) = report.undecided.first() {
            let message = format!(
                "the search ran out on {}, such as `{}`",
                counted(report.undecided.len(), "term"),
                excerpt(term)
            );
            outcome.complain(
                undecided(message)
                    .note("that is neither a pass nor a fault")
                    .help("use smaller terms, or raise `--max-work`"),
            );
        } else if report.exhausted + report.walked == 0 && report.faults.is_empty() {
            outcome.complain(
                undecided(format!("`{name}` has no suitable term to start from"))
                    .help("add a sample, or a generator"),
            );
        } else {
            outcome.diagnostics.extend(self.uncovered_labels(&report));
        }
        let verdict = match outcome.diagnostics().filter(|found| found.is_error()).count() {
            0 if outcome.diagnostics().any(|found| found.code == Code::Undecided) => {
                "undecided".into()
            }
            0 => "passed".into(),
            faults => counted(faults, "fault"),
        };
        outcome.hints.push((self.compiled.site.span.end, verdict.clone()));
        Ok((outcome, format!("{name}: {verdict}\n{}", self.summary(&report, options.seed))))
    }

    fn rule_name(&self, rule: RuleId) -> &str {
        &self.compiled.exercise.program.rule(rule).name
    }

    /// The key of a field of the exercise, or else its name.
    fn field(&self, key: &str) -> Site {
        let site = &self.compiled.site;
        let fields = if let Item::Exercise(exercise) = &site.declaration.item {
            &exercise.fields[..]
        } else {
            &[]
        };
        let keys = fields
            .iter()
            .filter(|field| !matches!(field.value, FieldValue::Strategy(_)))
            .map(|field| site.at(field.key));
        keys.into_iter().find(|field| field.text() == key).unwrap_or_else(|| site.clone())
    }

    fn finding(
        &self,
        fault: Fault,
        example: &Counterexample,
        report: &Report,
        seed: u64,
    ) -> (Site, Diagnostic) {
        let (name, own) = (&self.compiled.exercise.name, self.compiled.site.clone());
        let (start, other) = (excerpt(&example.start), example.other.clone().unwrap_or_default());
        let end = excerpt(example.steps.last().map_or(&example.start, |last| &last.2));
        let generator = self.generator.clone().unwrap_or_else(|| own.clone());
        let rule_site = |rule| self.compiled.rule_site(rule).clone();
        let (code, site, message, help) = match fault {
            Fault::UnsoundRule(rule) => (
                Code::UnsoundRule,
                rule_site(rule),
                format!(
                    "`{}` gives `{end}`, which `{name}` does not take as equivalent to `{start}`",
                    self.rule_name(rule)
                ),
                "correct the rule or add a condition; if the rule is right, the equivalence is too weak",
            ),
            Fault::HarmlessBuggyRule(rule) => (
                Code::HarmlessBuggyRule,
                rule_site(rule),
                format!(
                    "`{}` kept the equivalence of `{name}` on all {} tried",
                    self.rule_name(rule),
                    counted(report.verdicts[&rule][0], "term")
                ),
                "a buggy rule is reported only for a step that is wrong; correct it, or make it an ordinary rule",
            ),
            Fault::NotReady => (
                Code::NotReady,
                own,
                format!("a run from `{start}` can end in `{end}`, which is not ready"),
                "add the missing steps to the strategy, or narrow `suitable`",
            ),
            Fault::DeadEnd => (
                Code::DeadEnd,
                own,
                format!("from `{start}` the strategy leads to `{end}`, and cannot finish there"),
                "let the strategy go on from there, or do not offer the step",
            ),
            Fault::Cycle => (
                Code::NonTerminating,
                own,
                format!("from `{start}` the strategy can go round in a circle"),
                "give the rules that undo each other a condition, or separate phases",
            ),
            Fault::Growth => (
                Code::NonTerminating,
                own,
                format!("from `{start}` the term keeps growing"),
                "give the rule that applies again and again a condition",
            ),
            Fault::NothingGenerated => (
                Code::BadGenerator,
                generator,
                format!("for {start} terms, {other}"),
                "loosen its conditions, or add an alternative",
            ),
            Fault::GeneratedUnsuitable => (
                Code::BadGenerator,
                generator,
                format!("this makes `{start}`, which is not suitable for `{name}`"),
                "add a condition with `if`",
            ),
            Fault::GeneratedReady => (
                Code::BadGenerator,
                generator,
                format!("this makes `{start}`, which is ready already in `{name}`"),
                "add a condition with `if`",
            ),
            Fault::NotReflexive(field) => (
                Code::BadRelation,
                self.field(field),
                format!("this {field} does not hold between `{start}` and itself"),
                "add a clause for such terms",
            ),
            Fault::NotSymmetric(field) => (
                Code::BadRelation,
                self.field(field),
                format!(
                    "this {field} holds from `{start}` to `{}`, but not the other way",
                    excerpt(&other)
                ),
                "bring both terms to one normal form, and compare those",
            ),
            Fault::UnexpectedHint(verdict) => (
                Code::UnexpectedHint,
                own,
                format!(
                    "a student who follows the hint to `{end}` is told `{verdict}`, not `Expected`"
                ),
                "make `similarity` stricter, or make the rule a minor one",
            ),
        };
        let site = if self.compiled.library.contains(&site.file) {
            self.compiled.site.clone()
        } else {
            site
        };
        let mut diagnostic = Diagnostic::new(code, site.span, message).help(help);
        if fault != Fault::NothingGenerated {
            let steps = example.steps.iter().map(|(rule, location, term)| {
                format!("\n  {} at {location:?}: {term}", self.rule_name(*rule))
            });
            diagnostic = diagnostic.note(format!(
                "found with seed {seed}, from {}{}",
                example.start,
                steps.take(30).collect::<String>()
            ));
            if site.file == self.compiled.site.file
                && let Some(start) = self.compiled.in_file(&example.start)
            {
                diagnostic = diagnostic.fix(
                    "Add the counterexample as a sample",
                    Edit::AddAtEnd(format!("sample {name}: {start}")),
                );
            }
        }
        (site, diagnostic)
    }

    /// The labels in the exercise's own file that no run used.
    fn uncovered_labels(&self, report: &Report) -> Vec<(Site, Diagnostic)> {
        let exercise = &self.compiled.exercise;
        let uncovered = |node| {
            let Node::Label(label, _) = exercise.graph[node] else { return None };
            let (label, site) = (exercise.program.text(label), self.compiled.node_site(node));
            let names = declared(&site.declaration.item);
            let (name, ..) = names
                .iter()
                .find(|(name, ..)| name.text == label && site.span.touches(name.span.start))?;
            let message = format!("no tested run of `{}` took a step in `{label}`", exercise.name);
            let diagnostic = Diagnostic::new(Code::Uncovered, name.span, message)
                .help("add a sample that needs it");
            (!report.used_labels.contains(label) && site.file == self.compiled.site.file)
                .then(|| (site.clone(), diagnostic))
        };
        exercise.graph.ids().filter_map(uncovered).collect()
    }

    fn summary(&self, report: &Report, seed: u64) -> String {
        let Report { exhausted, walked, states, .. } = report;
        let exercise = &self.compiled.exercise;
        let terms = counted(exhausted + walked, "start term");
        let mut lines = vec![format!(
            "{terms} with seed {seed}: all paths of {exhausted}, random walks on {walked}; {}",
            counted(*states, "state")
        )];
        let rules = exercise.all_rules();
        let mut list = |heading: &str, names: Vec<&str>| {
            lines.extend((!names.is_empty()).then(|| format!("{heading}: {}", names.join(", "))))
        };
        let names = |wanted: &dyn Fn(&RuleId) -> bool| {
            rules.iter().copied().filter(wanted).map(|rule| self.rule_name(rule)).collect()
        };
        let is_in_strategy = |rule: &RuleId| {
            exercise.graph.ids().any(|node| matches!(exercise.graph[node], Node::Rule(used) if exercise.program.origin(used) == *rule))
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
                .into_iter()
                .filter(|&label| !report.used_labels.contains(label))
                .collect(),
        );
        list(
            "rules not tested against an equivalence",
            names(&|rule| !report.verdicts.contains_key(rule)),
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
