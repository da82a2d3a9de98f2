//! The texts in a reply, with their values filled in.

use smol_str::SmolStr;
use strat_analysis::{Said, Subject, Words};
use strat_engine::{Application, Callee, Notation, RuleId, Term};
use strat_syntax::Keyword;

use super::Answerer;
use crate::error::Failure;
use crate::reply::{TextPart, Unmet, Wording};

impl<'a> Answerer<'a> {
    pub(super) fn words(&self, subject: Subject) -> Option<&'a Words> {
        self.compiled.glossary.words(subject, self.request.language.as_deref())
    }

    /// The text of a rule, with the values that its variables had, and its arguments.
    pub(crate) fn wording(
        &mut self,
        rule: RuleId,
        application: Application,
    ) -> Result<Wording, Failure> {
        let (words, count) = (
            self.words(Subject::Rule(rule)),
            self.compiled.exercise.program.rule(rule).parameters.len(),
        );
        let needs_values = count > 0 || words.is_some_and(Words::needs_values);
        let mut values = if needs_values { self.tutor.values(application)? } else { Vec::new() };
        let printed = |(name, value): &(SmolStr, Term)| {
            Ok((name.clone(), self.tutor.print(*value, Notation::Text)?))
        };
        let arguments = values.iter().take(count).map(printed).collect::<Result<_, Failure>>()?;
        values.push((Keyword::It.text().into(), application.focus));
        Ok(Wording { arguments, ..self.filled(words, &values)? })
    }

    /// The functions of `ready` or `suitable` that fail on `term`.
    pub(crate) fn unmet(
        &mut self,
        conditions: &[Callee],
        term: Term,
    ) -> Result<Vec<Unmet>, Failure> {
        let unmet = |&condition: &Callee| {
            let words = match condition {
                Callee::Function(function) => self.words(Subject::Condition(function)),
                Callee::Builtin(_) => None,
            };
            let Wording { text, text_parts, .. } =
                self.filled(words, &[(Keyword::It.text().into(), term)])?;
            Ok(Unmet {
                name: self.compiled.exercise.program.callee_name(condition).into(),
                text,
                text_parts,
            })
        };
        conditions.iter().map(unmet).collect()
    }

    fn filled(
        &mut self,
        words: Option<&Words>,
        values: &[(SmolStr, Term)],
    ) -> Result<Wording, Failure> {
        let pieces =
            words.map(|words| words.said(&mut self.tutor, values)).transpose()?.unwrap_or_default();
        let is_typeset = (self.request.latex || self.request.mathml) && pieces.len() > 1;
        let prose = Notation::Prose { has_decimal_comma: self.tutor.language.has_decimal_comma };
        let mut wording = Wording::default();
        for piece in pieces {
            let text = wording.text.get_or_insert_default();
            match piece {
                Said::Words(words) => {
                    *text += words;
                    wording.text_parts.extend(is_typeset.then(|| TextPart::Words(words.into())));
                }
                Said::Value(value) => {
                    *text += &self.tutor.print(value, prose)?;
                    let shown = is_typeset.then(|| self.shown(value, None)).transpose()?;
                    wording.text_parts.extend(shown.map(TextPart::Value));
                }
            }
        }
        Ok(wording)
    }
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    use crate::testing::ask;

    const SOURCE: &str = r#"
rule Undo: x + k = c => x = {c - k}
text Undo = "Add \(m)." if k < 0 let m = -k | "Subtract \(k) in \(it)."
fn isDone(x = _) = isVariable(x)
text isDone = "\(left) is not alone." let (left = _) = it
exercise e
  strategy: label undoing (Undo)
  ready: isDone
"#;

    fn reply(source: &str, service: &str, term: &str, language: &str) -> Value {
        ask(
            source,
            &json!({"service": service, "exercise": "e", "term": term, "language": language}),
        )
    }

    #[test]
    fn a_text_chooses_its_words_and_writes_values_as_a_student_does() {
        let hint =
            |term, language| reply(SOURCE, "onefirst", term, language)["step"]["text"].clone();
        assert_eq!(hint("x + -4 = 1", "en"), "Add 4.");
        assert_eq!(hint("2x + 2.5 = 4", "nl"), "Subtract 2,5 in 2x + 2,5 = 4.");
        assert_eq!(reply(SOURCE, "ready", "2x = 1", "en")["unmet"][0]["text"], "2x is not alone.");
    }

    #[test]
    fn a_mistake_in_a_guard_does_not_stop_the_exercise() {
        let source = SOURCE.replace("if k < 0", "if nothing(k)");
        assert_eq!(
            reply(&source, "onefirst", "x + -4 = 1", "en")["step"]["text"],
            "Subtract -4 in x + -4 = 1."
        );
    }

    #[test]
    fn a_text_is_for_a_declaration_and_not_for_a_name() {
        let own = "import \"std/equations\"\nrule Divide: 4 => 2\nexercise e\n  strategy: label balancing (Divide)\n";
        let step = reply(own, "onefirst", "4", "nl")["step"].clone();
        assert_eq!([&step["text"], &step["labelText"]], [&Value::Null; 2]);
        let both = format!("{own}text Divide = \"Halve it.\"\ntext MoveConstant = \"Over.\"");
        assert_eq!(reply(&both, "onefirst", "4", "en")["step"]["text"], "Halve it.");
        let library = ask(
            &both,
            &json!({"service": "derivation", "exercise": "linear", "term": "2x + 1 = 5"}),
        );
        assert_eq!(
            [0, 1].map(|step| library["steps"][step]["text"].clone()),
            ["Over.", "Divide both sides by 2."]
        );
    }
}
