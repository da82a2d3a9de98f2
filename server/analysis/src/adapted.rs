//! The three analyses for an adapted exercise. A fault that the strategy did not have before a change
//! is reported at that change.

use strat_engine::{Form, FormId};
use strat_syntax::Span;
use strat_syntax::ast::{ChangeKind, Exercise};

use crate::flow::{self, Size};
use crate::index::PRELUDE;
use crate::lower::Lowerer;
use crate::{Code, Diagnostic, Index, Site};

struct Stages<'a> {
    index: &'a Index,
    site: &'a Site,
    exercise: &'a Exercise,
}

pub(crate) fn faults(index: &Index, site: &Site, exercise: &Exercise) -> Vec<Diagnostic> {
    let stages = Stages { index, site, exercise };
    let has_strategy = site.declaration.item.strategy().is_some();
    let own = has_strategy.then(|| stages.lowered(0));
    let own = own.and_then(|(lowerer, root)| flow::analyse(lowerer, site, root, Size::Any));
    let mut found = own.map(|analysis| analysis.diagnostics).unwrap_or_default();
    let lineage = index.lineage(site);
    let count = lineage.iter().filter_map(Site::exercise).flat_map(Exercise::changes).count();
    if count == 0 {
        return found;
    }
    let last = stages.faults(count);
    found.retain(|fault| last.iter().any(|kept| kept.code == fault.code));
    if last.is_empty() {
        return found;
    }
    // The inherited changes are new to a strategy of its own.
    let inherited = count - exercise.changes().count();
    let parent = exercise.parent.as_ref().filter(|_| has_strategy && inherited > 0);
    let mut before = stages.faults(if parent.is_some() { 0 } else { inherited });
    let own = exercise.changes().zip(inherited + 1..);
    let causes =
        own.map(|(change, count)| (count, change.subject.span, change.kind == ChangeKind::Replace));
    for (count, span, is_replacement) in
        parent.map(|it| (inherited, it.span, false)).into_iter().chain(causes)
    {
        let after = stages.faults(count);
        // The other changes cut labels off on purpose.
        let counts = |fault: &&Diagnostic| is_replacement || fault.code != Code::UnreachableLabel;
        let new = after.iter().filter(|fault| !has(&before, fault) && has(&last, fault));
        found.extend(new.filter(counts).map(|fault| caused(fault, span)));
        before = after;
    }
    found
}

fn has(faults: &[Diagnostic], fault: &Diagnostic) -> bool {
    faults
        .iter()
        .any(|it| (it.code, it.span, &it.message) == (fault.code, fault.span, &fault.message))
}

/// The help and the fixes were for the text that has the fault, which is right as it stands.
fn caused(fault: &Diagnostic, span: Span) -> Diagnostic {
    let message = format!("after this change, {}", fault.message);
    let help = "remove the change, or `replace` the part that it breaks";
    Diagnostic { span, message, fixes: Vec::new(), ..fault.clone() }.help(help)
}

impl<'a> Stages<'a> {
    fn lowered(&self, changes: usize) -> (Lowerer<'a>, FormId) {
        let mut lowerer = Lowerer::new(self.index, self.site);
        lowerer.fall_silent();
        lowerer.most_changes = changes;
        let root = lowerer.exercise(self.exercise).0;
        (lowerer, root)
    }

    /// In whichever declaration, after so many changes.
    fn faults(&self, changes: usize) -> Vec<Diagnostic> {
        let (mut lowerer, root) = self.lowered(changes);
        lowerer.finish(|kind| kind == crate::Kind::Strategy);
        let mut forms = Vec::from_iter(lowerer.forms_from(root));
        forms.retain(|form| lowerer.forms[form.index()].file != PRELUDE);
        // A `replace` can leave a label twice, changed and as it was. A run through either will do.
        let is_label =
            |form: &&FormId| matches!(lowerer.strategies.forms[form.index()], Form::Label(..));
        let labels =
            Vec::from_iter(forms.iter().filter(is_label).map(|it| &lowerer.forms[it.index()]));
        let is_twice = |form: &FormId| {
            is_label(&form)
                && labels.iter().filter(|&&site| *site == lowerer.forms[form.index()]).count() > 1
        };
        let owned = forms.iter().copied().filter(|form| !is_twice(form)).collect();
        flow::faults_among(lowerer, self.site, root, owned)
    }
}
