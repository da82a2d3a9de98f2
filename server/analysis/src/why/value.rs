//! Why a case stopped, and why a function has no value.

use strat_engine::{Callee, Error, Mismatch, NearMiss, NoValue, Term};
use strat_syntax::Span;
use strat_syntax::ast::{Guard, Item};

use super::{Said, Why};
use crate::Site;

/// The patterns, the guards and the result of a case of a rule, or of a clause.
pub(super) fn parts_of(site: &Site, case: usize) -> (Span, &[Guard], Span) {
    match &site.declaration.item {
        Item::Rule(rule) => {
            (rule.cases[case].pattern.span, &rule.cases[case].guards, rule.cases[case].result.span)
        }
        Item::Function(clause) => {
            let patterns = clause.patterns.iter().map(|pattern| pattern.span).reduce(Span::to);
            (patterns.unwrap_or(site.span), &clause.guards, clause.result.span)
        }
        _ => (site.span, &[], site.span),
    }
}

impl Why<'_, '_> {
    /// Says `opening`, and where the case at `site` stopped.
    pub(super) fn miss(&mut self, opening: &str, site: &Site, miss: &NearMiss) -> Said {
        let (pattern, guards, result) = parts_of(site, miss.case);
        let (span, fault, cause) = match &miss.fault {
            Mismatch::Shape { wanted, found } => (
                pattern,
                format!(
                    "it needs `{}` where the term has `{}`",
                    self.shown(*wanted)?,
                    self.shown(*found)?
                ),
                None,
            ),
            Mismatch::Repeated { variable, first, second } => (
                pattern,
                format!(
                    "`{variable}` would have to be both `{}` and `{}`",
                    self.shown(*first)?,
                    self.shown(*second)?
                ),
                None,
            ),
            Mismatch::Chain { wanted } => {
                (pattern, format!("no operands of the chain fit `{}`", self.shown(*wanted)?), None)
            }
            Mismatch::Guard { index, values, cause } => {
                let mut bound = Vec::new();
                for (name, value) in values {
                    bound.push(format!("`{name}` is `{}`", self.shown(*value)?));
                }
                let when = if bound.is_empty() {
                    String::new()
                } else {
                    format!(" when {}", bound.join(" and "))
                };
                (
                    guards[*index].span,
                    format!("`{}` fails{when}", site.at(guards[*index].span).quoted()),
                    cause.as_deref(),
                )
            }
            Mismatch::Result(cause) => {
                (result, format!("`{}` has no value", site.at(result).quoted()), Some(&**cause))
            }
        };
        self.say(site.at(span), format!("{opening}: {fault}"));
        cause.map_or(Ok(()), |cause| self.further(|why| why.no_value(&site.at(span), cause)))
    }

    /// The chain of calls down to the one at fault. `site` is where the first is written.
    pub(super) fn no_value(&mut self, site: &Site, no_value: &NoValue) -> Said {
        let program = &self.compiled.exercise.program;
        let message = match no_value {
            NoValue::Call { callee, arguments, nearest } => {
                let call = self.applied(program.callee_name(*callee), arguments)?;
                match (callee, nearest) {
                    (Callee::Function(function), Some(miss)) => {
                        let opening = match miss.fault {
                            Mismatch::Result(_) => format!("in `{call}`"),
                            _ if program.functions[function.index()].clauses.len() == 1 => {
                                format!("the clause does not take `{call}`")
                            }
                            _ => format!("no clause takes `{call}`; of the nearest"),
                        };
                        return self.miss(
                            &opening,
                            self.compiled.clause_site(*function, miss.case),
                            miss,
                        );
                    }
                    (Callee::Builtin(builtin), _) => {
                        let doc = builtin.doc().trim_end_matches('.');
                        let advice = match self.uncomputed(arguments)? {
                            Some(built) => format!(
                                "`{built}` is built as written, and is a number only between braces"
                            ),
                            None => format!(
                                "the manual says of `{}({})`: {doc}",
                                builtin.name(),
                                builtin.parameters().join(", ")
                            ),
                        };
                        format!("`{call}` has no value; {advice}")
                    }
                    (Callee::Function(_), None) => format!("`{call}` has no value"),
                }
            }
            NoValue::Undecided { callee, arguments, unknown } => {
                let call = self.applied(program.callee_name(*callee), arguments)?;
                match unknown {
                    Some(part) => format!(
                        "`{call}` cannot decide: it does not know what `{}` means; turn that into arithmetic or logic first",
                        self.shown(*part)?
                    ),
                    None => format!(
                        "`{call}` cannot decide: it found no proof, and no point where the two differ"
                    ),
                }
            }
            NoValue::Untrue { callee, arguments, value } => {
                let (call, value) =
                    (self.applied(program.callee_name(*callee), arguments)?, self.shown(*value)?);
                let advice = if ["true", "false"].contains(&value.as_str()) {
                    ""
                } else {
                    ", which is not `true`; a result is built as written unless it is in braces"
                };
                self.say(
                    self.site_of(*callee).unwrap_or(site).clone(),
                    format!("`{call}` is `{value}`{advice}"),
                );
                return Ok(());
            }
            NoValue::Operation(term) => format!("`{}` has no value", self.shown(*term)?),
            NoValue::NoTruth(term) => {
                format!("`{}` is neither `true` nor `false`", self.shown(*term)?)
            }
            NoValue::NoList(term) => format!("`{}` is not a list", self.shown(*term)?),
            NoValue::Unmatched(term) => {
                format!("its value is `{}`, which the pattern does not take", self.shown(*term)?)
            }
        };
        self.say(site.clone(), message);
        Ok(())
    }

    /// The first of `arguments` that is arithmetic on numbers.
    fn uncomputed(&mut self, arguments: &[Term]) -> Result<Option<String>, Error> {
        let built = arguments.iter().find(|&&argument| self.tutor.is_uncomputed(argument));
        built.map(|&argument| self.shown(argument)).transpose()
    }

    fn site_of(&self, callee: Callee) -> Option<&Site> {
        if let Callee::Function(function) = callee {
            Some(self.compiled.clause_site(function, 0))
        } else {
            None
        }
    }

    /// What a call gives, or why it gives nothing.
    pub fn call(&mut self, callee: Callee, arguments: &[Term]) -> Said {
        let site = self.site_of(callee).unwrap_or(&self.compiled.site).clone();
        let call = self.applied(self.compiled.exercise.program.callee_name(callee), arguments)?;
        match self.tutor.call(callee, arguments)? {
            Ok(value) => {
                let message = format!("`{call}` is `{}`", self.shown(value)?);
                self.say(site, message);
            }
            Err(Some(no_value)) => self.no_value(&site, &no_value)?,
            Err(None) => self.say(site, format!("`{call}` has no value")),
        }
        Ok(())
    }
}
