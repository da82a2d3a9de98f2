//! The student's page with all that it needs, for a static host or a learning platform.

mod output;
mod runtime;
mod scorm;

use serde_json::{Value, json};
use strat_engine::Budget;
use strat_page::{File, Host};
use strat_service::{Bundle, Offer};

pub(crate) use output::write;
pub(crate) use runtime::Runtime;

use crate::mathlive::MathLive;

/// Its presence tells an export from a folder of the user's own.
const EXERCISES: &str = "exercises.js";

pub(crate) struct Export<'a> {
    pub bundle: &'a Bundle,
    /// An assignment or an exercise. Without one, all exercises are offered for practice.
    pub name: Option<&'a str>,
    pub is_scorm: bool,
    pub mathlive: Option<MathLive>,
    pub runtime: Runtime,
}

/// The exercises of the files, or their first error. With a budget, samples and tasks are run too.
pub(crate) fn offer_of(bundle: &Bundle, budget: Option<Budget>) -> Result<Offer, String> {
    let (mut workspace, files) = bundle.unpack()?;
    match budget {
        Some(budget) => workspace.settle(budget),
        None => drop(workspace.refresh()),
    }
    for file in workspace.checked_files() {
        if let Some(error) = workspace.diagnostics(file).into_iter().find(|it| it.is_error()) {
            let line = workspace.document(file).rope().byte_to_line(error.span.start) + 1;
            let name = workspace.source(file).file_name();
            return Err(format!("line {line} of {name} has an error: {}", error.message));
        }
    }
    Ok(Offer::new(workspace, &files))
}

impl Export<'_> {
    /// `offer` has the exercises of the bundle.
    pub(crate) fn files(self, offer: &Offer) -> Result<Vec<File>, String> {
        let Self { bundle, name, is_scorm, mathlive, runtime } = self;
        let (listing, all) = (offer.listing(), &offer.assignments().assignments);
        let assignment = all.iter().find(|assignment| Some(&*assignment.name) == name);
        let exercises = listing.exercises.iter().filter(|exercise| {
            assignment.is_none() && name.is_none_or(|name| exercise.name == name)
        });
        let exercises = Vec::from_iter(exercises);
        if assignment.is_none() && exercises.is_empty() {
            let names = Vec::from_iter(all.iter().map(|it| format!("`{}`", it.name))).join(", ");
            let known =
                if all.is_empty() { names } else { format!("; the assignments are {names}") };
            return Err(match name {
                Some(name) => format!("there is no assignment or exercise `{name}`{known}"),
                None => format!(
                    "the file declares no exercise to practise, so name what to export{known}"
                ),
            });
        }
        let mut data = json!({
            "exercises": exercises,
            "assignments": Vec::from_iter(assignment),
            "phrases": listing.phrases,
        });
        without_rules(&mut data);
        data["bundle"] = json!(bundle).to_string().into();

        let host = if is_scorm { Host::Scorm } else { Host::Export };
        let mut files = strat_page::files(host, mathlive.as_ref().map(|editor| &*editor.module));
        files.extend([script(EXERCISES, "stratExercises", &data), runtime.script()]);
        files.extend(mathlive.into_iter().flat_map(|editor| editor.files));
        if is_scorm {
            assignment.map_or(Ok(()), |assignment| scorm::check_room(offer, assignment))?;
            let (name, texts) = match (assignment, &exercises[..]) {
                (Some(assignment), _) => (&*assignment.name, Some(&assignment.texts.0)),
                (None, [only]) => (&*only.name, Some(&only.titles.0)),
                (None, several) => (&*several[0].module, None),
            };
            let title = texts.and_then(|texts| texts.get("default").or(texts.values().next()));
            files.push(scorm::manifest(name, title.map_or(name, String::as_str), &files));
        }
        Ok(files)
    }
}

/// A page on a disk may fetch nothing, but it may run a script.
fn script(path: &str, variable: &str, value: &Value) -> File {
    // In ASCII, it reads the same whatever encoding a host declares.
    File::new(path, format!("globalThis.{variable} = {};\n", in_ascii(&value.to_string())))
}

fn in_ascii(json: &str) -> String {
    let escaped = |unit: u16| match u8::try_from(unit) {
        Ok(byte) if byte.is_ascii() => char::from(byte).into(),
        _ => format!("\\u{unit:04x}"),
    };
    json.encode_utf16().map(escaped).collect()
}

/// The page has no use for these, and they are most of a listing.
fn without_rules(data: &mut Value) {
    let strip = |exercises: &mut Value| {
        let all = exercises.as_array_mut().into_iter().flatten().filter_map(Value::as_object_mut);
        all.for_each(|it| it.retain(|key, _| !["rules", "labels", "symbols"].contains(&&**key)));
    };
    strip(&mut data["exercises"]);
    let assignments = data["assignments"].as_array_mut().into_iter().flatten();
    assignments.for_each(|assignment| strip(&mut assignment["exercises"]));
}
