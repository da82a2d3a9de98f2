//! What a text is for, and the values in it.

use strat_syntax::ast::{Item, Text};

use super::Lowerer;
use super::lookup::suggest;
use crate::names::Dependency;
use crate::spelling::nearest;
use crate::{Code, Diagnostic, Entry, Kind, Namespace, Site, Target};

/// A text may be for anything that an exercise of this file can show, however it is imported.
pub(super) fn check_text(lowerer: &mut Lowerer, site: &Site, text: &Text) {
    let index = lowerer.index;
    lowerer.depend(Dependency::Imports);
    for namespace in [Namespace::Strategy, Namespace::Label, Namespace::Term] {
        let key = (namespace, text.name.text.clone());
        let can_have_text =
            |entry: &&Entry| !matches!(entry.kind, Kind::Strategy | Kind::Symbol | Kind::Generator);
        let seen = lowerer.peek(namespace, &text.name).iter().find(can_have_text);
        let further = || {
            index
                .import_order(site.file)
                .into_iter()
                .flat_map(|file| index.entries(file, &key))
                .find(can_have_text)
        };
        if let Some(entry) = seen.or_else(further) {
            lowerer.refer(text.name.span, Target::Global(entry.site.file, key));
            return check_holes(lowerer, entry, text);
        }
    }
    let labels = index.alike(site.file, Namespace::Label, &text.name.text);
    let diagnostic = match lowerer.peek(Namespace::Strategy, &text.name) {
        [] => lowerer.unknown(Namespace::Strategy, &text.name, "a rule or a label", &labels),
        _ => Diagnostic::new(
            Code::WrongKind,
            text.name.span,
            format!("`{}` is a strategy, which has no text", text.name.text),
        )
        .help("wrap its body in a label, and give the label the text"),
    };
    lowerer.complain(diagnostic);
}

/// Each `\(name)` must have a value, whichever case of the rule applies.
fn check_holes(lowerer: &mut Lowerer, subject: &Entry, text: &Text) {
    let cases = match &subject.site.declaration.item {
        Item::Rule(rule) if !text.holes.is_empty() => {
            let mut other = Lowerer::new(lowerer.index, &subject.site);
            let cases = other.rule(rule).cases;
            lowerer.depend(Dependency::Body((Namespace::Strategy, rule.name.text.clone())));
            other.report.dependencies.into_iter().for_each(|each| lowerer.depend(each));
            if other.broken.is_some() {
                return;
            }
            cases
        }
        _ => Vec::new(),
    };
    for (_, hole) in &text.holes {
        let (name, rule) = (&hole.text, &text.name.text);
        let fault = |message| Diagnostic::new(Code::UnboundVariable, hole.span, message);
        let diagnostic = match cases.iter().filter(|case| case.names.contains(name)).count() {
            _ if cases.is_empty() => {
                fault(format!("`{rule}` is no rule, so `{name}` has no value"))
                    .help("write `\\\\(` for a backslash and a bracket")
            }
            0 => {
                let diagnostic = fault(format!("`{rule}` has no parameter or variable `{name}`"));
                match nearest(name, cases[0].names.iter().map(|each| each.as_str())) {
                    Some(near) => suggest(diagnostic, near),
                    None => diagnostic.help("bind it in the rule, with `let` if need be"),
                }
            }
            count if count < cases.len() => {
                fault(format!("not every case of `{rule}` binds `{name}`"))
                    .help("bind it in each case")
            }
            _ => continue,
        };
        lowerer.complain(diagnostic.related(&subject.site, "declared here"));
    }
}
