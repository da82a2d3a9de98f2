//! `workspace/executeCommand`

use serde::de::DeserializeOwned;
use serde_json::{Map, Value, json};
use strat_ide::Purpose;
use strat_service::{Response, Service};
use tower_lsp::jsonrpc::{Error, ErrorCode, Result};
use tower_lsp::lsp_types::*;

use super::command::{
    ADD_PROPOSALS, APPLY_ACTION, Argument, FOLLOW, LENS_COMMANDS, LIST_TESTS, REVIEW, RUN_TEST,
    Subject, names,
};
use super::{Server, failure};

fn parse<T: DeserializeOwned>(command: &str, value: Value) -> Result<T> {
    serde_json::from_value(value).map_err(|error| {
        Error::invalid_params(format!("the argument of `{command}` is not valid: {error}"))
    })
}

impl Server {
    pub(super) async fn execute(&self, params: ExecuteCommandParams) -> Result<Value> {
        let given = params.arguments.into_iter().next().unwrap_or_default();
        self.run_command(&params.command, given).await.inspect_err(|error| {
            // Some editors only log a command that fails.
            if error.code != ErrorCode::RequestCancelled && !self.lock().has_views {
                self.tell(MessageType::ERROR, error.message.to_string());
            }
        })
    }

    async fn run_command(&self, name: &str, given: Value) -> Result<Value> {
        match name {
            FOLLOW => return self.follow(parse(name, given)?).map(|()| Value::Null),
            LIST_TESTS => return self.list_tests().await,
            APPLY_ACTION if given.is_null() => {
                let advice = "needs a fix or a refactoring: pick one from the code actions";
                return Err(Error::invalid_params(format!("`{name}` {advice}")));
            }
            APPLY_ACTION => return self.apply_action(&parse(name, given)?),
            REVIEW | ADD_PROPOSALS if !given.is_object() => {
                return Err(Error::invalid_params(format!(
                    "`{name}` needs an argument with `uri`, and `log` or `proposals`"
                )));
            }
            REVIEW => return self.review(parse(name, given)?).await,
            ADD_PROPOSALS => return self.add_proposals(parse(name, given)?),
            _ if names().iter().any(|known| known == name) => {}
            _ => return Err(Error::invalid_params(format!("there is no command `{name}`"))),
        }
        let purpose =
            LENS_COMMANDS.iter().find(|command| command.1 == name).map(|command| command.0);
        let mut argument = self.completed(name, purpose, given)?;
        let has_views = self.lock().has_views;
        let service = match purpose {
            None if name == RUN_TEST => return self.run_test(argument).await,
            None => {
                let served = match Service::asked_by(&argument.request) {
                    Ok(service) => self.request(service, argument).await?,
                    Err(failure) => Err(failure),
                };
                return Ok(json!(Response::from(served)));
            }
            Some(Purpose::Diagram) => return self.diagram(&argument),
            Some(Purpose::TestExercise) => {
                let result = self.test_exercise(&argument).await?;
                self.tell(
                    MessageType::INFO,
                    result["summary"].as_str().unwrap_or_default().replacen('\n', ".\n", 1),
                );
                return Ok(result);
            }
            Some(Purpose::TryAsStudent) => return self.try_as_student(argument).await,
            Some(Purpose::Export) => return self.export(argument).await,
            Some(Purpose::AddSamples) => return self.add_samples(&argument).await,
            Some(Purpose::RunOnTerm) if argument.request.term.is_none() => {
                return self
                    .add_after(&argument, &format!("sample {}: ", argument.request.exercise));
            }
            Some(Purpose::StepThrough) if !has_views => return self.step_through(argument).await,
            Some(Purpose::Explain) if argument.request.term.is_none() => {
                let reasons = self.explain_trial(&argument).await?;
                if !has_views {
                    self.show_reasons(&argument.uri, &reasons);
                }
                return Ok(json!({"reasons": reasons}));
            }
            Some(Purpose::Explain) => {
                argument.request.derive = true;
                Service::Explain
            }
            Some(Purpose::RunDerivation | Purpose::RunOnTerm) => Service::Derivation,
            Some(Purpose::NextSteps | Purpose::StepThrough) => Service::AllFirsts,
        };
        let reply = self.request(service, argument.clone()).await?;
        if !has_views {
            self.show_reply(&argument, &reply);
        }
        Ok(json!(Response::from(reply)))
    }

    /// Fills in what a command from a palette lacks: the current file, and what to run in it.
    fn completed(&self, name: &str, purpose: Option<Purpose>, given: Value) -> Result<Argument> {
        let needs = |what: &str| Error::invalid_params(format!("`{name}` needs {what}"));
        let mut fields = match given {
            Value::Object(fields) => fields,
            Value::Null => Map::new(),
            Value::String(uri) => Map::from_iter([("uri".into(), uri.into())]),
            _ => return Err(needs("one object as its argument, with `uri` and `exercise`")),
        };
        fields.retain(|_, value| !value.is_null());
        if !fields.contains_key("uri") {
            let current =
                self.lock().current().ok_or_else(|| needs("an open Strat file, or a `uri`"))?;
            fields.insert("uri".into(), json!(current));
        }
        if !fields.contains_key("exercise") {
            let purpose = purpose.or((name == RUN_TEST).then_some(Purpose::TestExercise));
            let purpose =
                purpose.ok_or_else(|| needs("an argument with `service` and `exercise`"))?;
            let uri = parse(name, fields["uri"].clone())?;
            let range = parse(name, fields.get("range").cloned().unwrap_or_default())?;
            let implied =
                self.in_file(&uri, |session, file| session.implied_argument(file, purpose, range))?;
            for (field, value) in parse::<Map<_, _>>(name, implied)? {
                fields.entry(field).or_insert(value);
            }
        }
        parse(name, fields.into())
    }

    fn follow(&self, subject: Option<Subject>) -> Result<()> {
        self.lock().stop_following();
        let Some(Subject { uri, range, id }) = subject else { return Ok(()) };
        self.in_file(&uri, |session, file| session.follow(file, range, id))
    }

    fn diagram(&self, argument: &Argument) -> Result<Value> {
        let name = &argument.request.exercise;
        let svg = self.in_file(&argument.uri, |session, file| {
            strat_ide::diagram(&session.workspace, file, name, argument.dark).map_err(failure)
        })?;
        self.show_picture(name, &svg);
        Ok(json!({"svg": svg}))
    }
}
