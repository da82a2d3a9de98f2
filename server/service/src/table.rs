//! The one table of services. Dispatch, the routes of a server and its schemas all follow from it.

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::Serialize;
use serde_json::{Map, Value};
use strat_analysis::Compiled;
use strat_engine::State;
use strat_syntax::excerpt;

use crate::answerer::{Answerer, Context, Start};
use crate::error::{ErrorCode, Failure, Refusal};
use crate::handlers;
use crate::reply::{self, Answer};
use crate::request::{Request, required};

/// A row names its handler, which is called with what it starts from, then each field of the
/// request that it `needs`, and then each that it `takes` if it is there.
macro_rules! services {
    ($(
        #[doc = $summary:literal]
        $variant:ident $name:literal: $handler:ident(
            $start:ty $(; needs $($needed:ident),+)? $(; takes $($taken:ident),+)?
        ) -> $reply:ident;
    )*) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub enum Service {
            $(#[doc = $summary] $variant,)*
        }

        #[derive(Debug, Serialize)]
        #[serde(untagged)]
        pub enum Reply {
            $($variant(Box<reply::$reply>),)*
        }

        impl Service {
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// Its name in a request, and in a route.
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }

            pub fn summary(self) -> &'static str {
                match self { $(Self::$variant => $summary.trim_ascii(),)* }
            }

            fn dispatch(self, answerer: &mut Answerer) -> Result<Reply, Failure> {
                let request = answerer.request;
                match self {$(
                    Self::$variant => {
                        let start = <$start>::read(answerer)?;
                        let reply = handlers::$handler(
                            answerer,
                            start,
                            $($(required(&request.$needed, stringify!($needed))?,)+)?
                            $($(&request.$taken,)+)?
                        );
                        Ok(Reply::$variant(reply?.into()))
                    }
                )*}
            }

            pub fn request_schema(self, generator: &mut SchemaGenerator) -> Schema {
                match self {$(
                    Self::$variant => {
                        let needed = vec![$($(
                            (stringify!($needed), present(generator, |request| &request.$needed))
                        ),+)?];
                        let taken = [<$start>::FIELDS, &[$($(stringify!($taken)),+)?]].concat();
                        request_with(generator, needed, &taken)
                    }
                )*}
            }

            pub fn reply_schema(self, generator: &mut SchemaGenerator) -> Schema {
                match self { $(Self::$variant => Answer::<reply::$reply>::json_schema(generator),)* }
            }
        }
    };
}

services! {
    /// All steps that the strategy allows next
    AllFirsts "allfirsts": all_firsts(State) -> Steps;
    /// The step to hint
    OneFirst "onefirst": one_first(State) -> Hint;
    /// A worked solution
    Derivation "derivation": derivation(State; takes minor) -> Derivation;
    /// The length of the worked solution
    StepsRemaining "stepsremaining": steps_remaining(State) -> Count;
    /// The terms that complete runs end in
    Finals "finals": finals(State) -> Finals;
    /// Whether the term is an answer
    Ready "ready": ready(State) -> Readiness;
    /// One rule at one location
    Apply "apply": apply(State; needs rule, location; takes arguments) -> Applied;
    /// The rules that apply at a location
    Applicable "applicable": applicable(State; needs location) -> Rules;
    /// A start term
    Generate "generate": generate((); takes difficulty, seed) -> Generated;
    /// What a submitted step is
    Diagnose "diagnose": diagnose(State; needs submitted; takes claim, replay) -> Diagnosis;
    /// How a submitted step is read
    Read "read": read(Option<State>; needs submitted) -> Reading;
    /// The signs that a student needs buttons for
    Signs "signs": signs(Option<State>) -> Signs;
    /// Why a rule does not fire, or does not explain a step
    Explain "explain": explain(State; takes rule, submitted, claim, derive) -> Explanation;
}

/// The fields that any request may have, beside `exercise`.
const COMMON: &[&str] = &["module", "language", "states", "latex", "mathml"];

/// What goes back to the client, either way.
#[derive(Debug, Serialize)]
#[serde(untagged)]
pub enum Response {
    Answered(Answer<Reply>),
    Refused(Refusal),
}

impl From<Result<Answer<Reply>, Failure>> for Response {
    fn from(result: Result<Answer<Reply>, Failure>) -> Self {
        result.map_or_else(|error| Self::Refused(Refusal { error }), Self::Answered)
    }
}

impl Service {
    /// The one that the field `service` names.
    pub fn asked_by(request: &Request) -> Result<Self, Failure> {
        let name = required(&request.service, "service")?;
        Self::ALL.iter().copied().find(|service| service.name() == name).ok_or_else(|| {
            let known: Vec<_> = Self::ALL.iter().map(|service| service.name()).collect();
            let (name, known) = (excerpt(name), known.join("`, `"));
            ErrorCode::BadRequest
                .because(format!("there is no service `{name}`; there are `{known}`"))
        })
    }

    pub fn answer(
        self,
        compiled: &Compiled,
        request: &Request,
        context: &Context,
    ) -> Result<Answer<Reply>, Failure> {
        let mut answerer = Answerer::new(compiled, request, context);
        Ok(Answer { reply: self.dispatch(&mut answerer)?, restarted: answerer.has_restarted })
    }
}

/// The schema of a field when it is not `null`. The function only gives its type.
fn present<T: JsonSchema>(
    generator: &mut SchemaGenerator,
    _: fn(&Request) -> &Option<T>,
) -> Schema {
    generator.subschema_for::<T>()
}

fn request_with(
    generator: &mut SchemaGenerator,
    needed: Vec<(&str, Schema)>,
    taken: &[&str],
) -> Schema {
    let all = Request::json_schema(generator).to_value();
    let field = |&name: &&str| (name.to_owned(), all["properties"][name].clone());
    let mut properties: Map<_, Value> =
        ["exercise"].iter().chain(COMMON).chain(taken).map(field).collect();
    let required: Vec<_> =
        ["exercise"].into_iter().chain(needed.iter().map(|each| each.0)).collect();
    properties.extend(needed.into_iter().map(|(name, schema)| (name.into(), schema.into())));
    json_schema!({"type": "object", "properties": properties, "required": required})
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;
    use crate::testing::ask;

    const SOURCE: &str = "rule A: 1 => 2\ngenerator one: 1
        exercise e\n strategy: A\n equivalence: sameValue\n generator: one";

    fn full_request(service: Service) -> Value {
        json!({
            "service": service.name(), "exercise": "e", "term": "1", "submitted": "2", "rule": "A",
            "location": [], "latex": true, "mathml": true, "minor": true,
        })
    }

    #[test]
    fn a_service_needs_just_the_fields_that_its_schema_requires() {
        for &service in Service::ALL {
            let schema = service.request_schema(&mut SchemaGenerator::default()).to_value();
            assert!(schema["properties"].as_object().unwrap().values().all(Value::is_object));
            for field in ["exercise", "submitted", "rule", "location", "minor"] {
                let mut request = full_request(service);
                request.as_object_mut().unwrap().remove(field);
                let is_required = schema["required"].as_array().unwrap().contains(&field.into());
                let code = ask(SOURCE, &request)["error"]["code"].take();
                assert_eq!(code, json!(is_required.then_some("bad-request")), "{request}");
            }
        }
    }

    #[test]
    fn a_reply_has_the_fields_of_its_schema() {
        let mut generator =
            schemars::generate::SchemaSettings::default().for_serialize().into_generator();
        for &service in Service::ALL {
            let (schema, reply) = (
                service.reply_schema(&mut generator).to_value(),
                ask(SOURCE, &full_request(service)),
            );
            let mut required = schema["required"].as_array().unwrap().iter();
            assert!(required.all(|field| reply.get(field.as_str().unwrap()).is_some()), "{reply}");
            let mut fields = reply.as_object().unwrap().keys();
            assert!(fields.all(|field| schema["properties"].get(field).is_some()), "{reply}");
        }
    }

    #[test]
    fn an_unknown_service_is_told_the_known_ones() {
        let reply = ask(SOURCE, &json!({"service": "hint", "exercise": "e"}));
        assert!(reply["error"]["message"].as_str().unwrap().contains("`onefirst`"), "{reply}");
    }
}
