//! The findings of `strat test`, as diagnostics and as a summary.

mod circling;
mod summary;

use strat_engine::Workers;
use strat_engine::audit::{self, Fault, Options, Report};
use strat_engine::{Budget, Cancel, Error, Node, RuleId};
use strat_syntax::ast::{Attempt, Item, Sample};
use strat_syntax::{Document, Span, excerpt};

use crate::finding::Findings;
use crate::notation::expanded;
use crate::{
    Code, Compiled, Diagnostic, Edit, Index, Namespace, Outcome, Site, Trial, counted, declared,
};

/// The test of one exercise, ready to run on any thread.
pub struct Audit {
    compiled: Compiled,
    samples: Vec<String>,
    generator: Option<Site>,
    trials: Vec<Trial>,
    pub cancel: Cancel,
}

/// What a test found.
pub struct Tested {
    pub outcome: Outcome,
    /// Those of the samples and attempts, of the exercise and its parts, that failed.
    pub failed_trials: Vec<Outcome>,
    /// Nothing was found, and nothing was left open.
    pub has_passed: bool,
    /// A headline, and what was tried.
    pub summary: String,
}

/// The samples and attempts, in the exercise's file, of the exercise and of what it is made of.
fn trials(index: &Index, compiled: &Compiled, cancel: &Cancel) -> Vec<Trial> {
    let (file, parts) = (compiled.site.file, compiled.declarations());
    let trial = |declaration: &std::sync::Arc<strat_syntax::Declaration>| {
        let (Item::Sample(Sample { name, .. }) | Item::Attempt(Attempt { name, .. })) =
            &declaration.item
        else {
            return None;
        };
        let subject = [Namespace::Strategy, Namespace::Term]
            .iter()
            .find_map(|&space| index.resolve(file, &(space, name.text.clone())).first())?;
        let site = Site { file, declaration: declaration.clone(), span: Span::default() };
        let mut trial = Trial::new(
            index,
            Some(site).filter(|_| parts.contains(&subject.site.declaration.id))?,
        )?;
        trial.cancel = cancel.clone();
        Some(trial)
    };
    index.document(file).declarations().iter().filter_map(trial).collect()
}

impl Audit {
    pub(crate) fn new(
        index: &Index,
        compiled: Compiled,
        samples: Vec<String>,
        cancel: Cancel,
    ) -> Self {
        let generator = compiled.exercise.fields.generator;
        let generator = generator.map(|generator| compiled.generators[generator.index()].clone());
        let trials = trials(index, &compiled, &cancel);
        Self { compiled, samples, generator, trials, cancel }
    }

    pub fn run(&self, options: Options, workers: &dyn Workers) -> Result<Tested, Error> {
        let report =
            audit::audit(&self.compiled.exercise, &self.samples, options, &self.cancel, workers)?;
        let mut outcome = Outcome::new(self.compiled.site.clone(), self.cancel.clone());
        let findings = Findings {
            compiled: &self.compiled,
            report: &report,
            seed: Some(options.seed),
            generator: self.generator.as_ref(),
            cancel: &self.cancel,
        };
        for (&fault, example) in &report.faults {
            let (site, mut diagnostic) = findings.of(fault, example);
            if site.file == self.compiled.site.file
                && let Some(sample) = self.failing_sample(fault, &report, options.budget)
            {
                diagnostic =
                    diagnostic.fix("Add the counterexample as a sample", Edit::AddAtEnd(sample));
            }
            outcome.diagnostics.push((site, diagnostic));
        }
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
        // An attempt that runs into an error is reported as a failed trial.
        let own = self.trials.iter().filter(|trial| trial.compiled.exercise.name == *name);
        let circles = own.filter_map(|trial| circling::circling(trial, options.budget).ok()?);
        outcome.diagnostics.extend(circles);
        let mut failed_trials: Vec<_> =
            self.trials.iter().map(|it| it.run(options.budget)).collect();
        failed_trials.retain(|outcome| outcome.diagnostics().any(Diagnostic::is_error));
        let objection = self.objection(&report, &outcome, failed_trials.len());
        let headline = objection.as_deref().unwrap_or("passed");
        outcome.hints.push((self.compiled.site.span.end, headline.into()));
        let summary = format!("{name}: {headline}\n{}", self.summary(&report, options.seed));
        Ok(Tested { outcome, failed_trials, has_passed: objection.is_none(), summary })
    }

    /// A sample that has been seen to fail, and passes once the fault is mended.
    fn failing_sample(&self, fault: Fault, report: &Report, budget: Budget) -> Option<String> {
        let Compiled { exercise, scope, .. } = &self.compiled;
        // A shrunk term may be no problem of the exercise, which then never comes to solve it.
        let start = match fault {
            Fault::UnsoundRule(_) => &report.faults.get(&fault)?.start,
            _ => report.origins.get(&fault)?,
        };
        let (property, start) = (fault.refutes()?, self.compiled.in_file(start)?);
        let sample = format!("sample {}: {start} is {}", exercise.name, property.name());
        let document = Document::new(&sample);
        let Item::Sample(Sample { terms, .. }) = &document.declarations().first()?.item else {
            return None;
        };
        let term = expanded(&scope.vocabulary, terms.first()?);
        let report = audit::examine(exercise, &term, property, budget, &self.cancel).ok()?;
        report.faults.contains_key(&fault).then_some(sample)
    }

    fn rule_name(&self, rule: RuleId) -> &str {
        &self.compiled.exercise.program.rule(rule).name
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
        // A change may cut a label off, or leave it no steps of its own.
        let is_adapted = self.compiled.site.exercise().is_some_and(|it| it.is_adapted());
        exercise.graph.ids().filter(|_| !is_adapted).filter_map(uncovered).collect()
    }
}
