//! For each service, a request that is known to succeed.

use schemars::SchemaGenerator;
use serde_json::{Value, json};

use crate::listing::Exercise;
use crate::{Context, Offer, Reply, Request, Service};

/// How many of an exercise's samples are tried.
const SAMPLES: usize = 3;
const SEED: u64 = 1;

/// The first request of at most `max_bytes` that `service` answers, as found by asking it.
/// There may be none: `generate` needs a generator, and `diagnose` an equivalence.
pub fn example(
    offer: &Offer,
    service: Service,
    max_bytes: usize,
    context: &Context,
) -> Option<Value> {
    let schema = service.request_schema(&mut SchemaGenerator::default()).to_value();
    let examiner = Examiner { offer, context };
    let exercises = &offer.listing().exercises;
    let real = exercises
        .iter()
        .flat_map(|exercise| examiner.start_terms(exercise).map(move |term| (exercise, term)));
    let made_up = exercises.iter().map(|exercise| (exercise, "1".to_owned()));
    real.chain(made_up).find_map(|(exercise, term)| {
        let mut request = examiner.first_step(exercise, &term);
        if service == Service::Explain {
            request.as_object_mut()?.remove("submitted");
        }
        request.as_object_mut()?.retain(|field, _| schema["properties"].get(field).is_some());
        // A client is likely to send it as it is shown, with line breaks.
        let fits = format!("{request:#}").len() <= max_bytes;
        (fits && examiner.ask(service, &request).is_some()).then_some(request)
    })
}

struct Examiner<'a> {
    offer: &'a Offer,
    context: &'a Context<'a>,
}

impl Examiner<'_> {
    fn ask(&self, service: Service, request: &Value) -> Option<Reply> {
        let request = Request::parse(request.to_string().as_bytes()).ok()?;
        Some(self.offer.answer(service, &request, self.context).ok()?.reply)
    }

    fn start_terms(&self, exercise: &Exercise) -> impl Iterator<Item = String> {
        let generated =
            std::iter::once_with(|| match self.ask(Service::Generate, &about(exercise))? {
                Reply::Generate(generated) => Some(generated.at.shown.term),
                _ => None,
            });
        exercise.samples.iter().take(SAMPLES).cloned().chain(generated.flatten())
    }

    /// The fields of all services, for a student who takes the hint on `term`.
    fn first_step(&self, exercise: &Exercise, term: &str) -> Value {
        let mut request = about(exercise);
        request["term"] = term.into();
        request["submitted"] = term.into();
        request["location"] = json!([]);
        if let Some(Reply::OneFirst(hint)) = self.ask(Service::OneFirst, &request)
            && let Some(step) = hint.step
        {
            request["submitted"] = step.after.shown.term.into();
            request["location"] = json!(step.location);
            request["rule"] = json!(step.rule);
        }
        request
    }
}

fn about(exercise: &Exercise) -> Value {
    json!({"exercise": exercise.name, "module": exercise.module, "seed": SEED})
}
