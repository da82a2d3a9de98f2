//! The exercises that are served.

use std::path::Path;

use serde_json::{Map, Value, json};
use strat_analysis::{Compiled, FileId, Namespace};
use strat_engine::audit::rules_to_test;
use strat_ide::service::{Catalogue, Failure, Request};
use strat_syntax::{excerpt, normalised};

use crate::cli::inputs::Inputs;

pub(crate) struct Offer {
    pub(super) catalogue: Catalogue,
    /// The reply to `GET /v1/exercises`.
    pub(super) listing: Value,
    modules: Vec<(FileId, String)>,
}

impl Offer {
    pub(crate) fn new(Inputs { workspace, files }: Inputs) -> Self {
        // A file goes by its bare name, which says nothing of the machine, unless two share one.
        let stem = |name: &str| {
            Path::new(name).file_stem().unwrap_or_default().to_string_lossy().into_owned()
        };
        let module = |(file, name): &(FileId, String)| {
            let namesakes: Vec<_> = files
                .iter()
                .filter(|other| !workspace.is_builtin(other.0) && stem(&other.1) == stem(name))
                .collect();
            let parts = |name: &str| {
                name.trim_end_matches(".strat")
                    .split(['/', '\\'])
                    .map(String::from)
                    .collect::<Vec<_>>()
            };
            let own = parts(name);
            let is_common = |&index: &usize| {
                namesakes.iter().all(|other| parts(&other.1).get(index) == own.get(index))
            };
            let common = if workspace.is_builtin(*file) {
                0
            } else {
                (0..own.len() - 1).take_while(is_common).count()
            };
            (*file, own[common..].join("/"))
        };
        let modules: Vec<_> = files.iter().map(module).collect();
        let catalogue = Catalogue::new(workspace);
        let mut exercises = Vec::new();
        for (file, module) in &modules {
            let compiled = catalogue
                .workspace
                .exercises(*file)
                .into_iter()
                .filter_map(|name| catalogue.compiled(*file, &name, None).ok());
            exercises.extend(compiled.map(|compiled| {
                describe(&compiled, module, catalogue.workspace.samples(&compiled))
            }));
        }
        Self { catalogue, listing: json!({"exercises": exercises}), modules }
    }

    /// The file whose exercise a request means. One that declares it goes before one that imports it.
    pub(super) fn file_for(&self, request: &Request) -> Result<FileId, Failure> {
        let key = (Namespace::Strategy, normalised(&request.exercise));
        let asked = self
            .modules
            .iter()
            .filter(|(_, module)| request.module.as_ref().is_none_or(|asked| asked == module));
        let home = |(file, module): &'_ (FileId, String)| {
            Some((
                self.catalogue.workspace.resolve(*file, &key).first()?.site.file,
                *file,
                module.clone(),
            ))
        };
        let mut found: Vec<_> = asked.filter_map(home).collect();
        found.sort_by_key(|&(home, file, _)| (home, home != file));
        found.dedup_by_key(|each| each.0);
        let name = excerpt(&request.exercise);
        match &found[..] {
            [(_, file, _)] => Ok(*file),
            [] => Err(Failure::new(
                "unknown-exercise",
                format!("there is no exercise `{name}` here; /v1/exercises lists them"),
            )),
            _ => {
                let modules: Vec<_> = found.iter().map(|each| each.2.as_str()).collect();
                Err(Failure::new(
                    "ambiguous-exercise",
                    format!("`{name}` is in {}; say which in `module`", modules.join(" and ")),
                ))
            }
        }
    }
}

fn describe(compiled: &Compiled, module: &str, samples: Vec<String>) -> Value {
    let exercise = &compiled.exercise;
    let texts = |name: &str| -> Map<_, _> {
        let entry = |(language, words): &(String, String)| {
            (if language.is_empty() { "default".into() } else { language.clone() }, json!(words))
        };
        compiled.texts(name).iter().map(entry).collect()
    };
    let rules = rules_to_test(exercise).into_iter().map(|rule| exercise.program.rule(rule));
    json!({
        "name": exercise.name,
        "module": module,
        "doc": compiled.site.declaration.doc(),
        "texts": texts(&exercise.name),
        "rules": rules.map(|rule| json!({"name": rule.name, "kind": format!("{:?}", rule.kind).to_lowercase(), "texts": texts(&rule.name)})).collect::<Value>(),
        "labels": compiled.labels().into_iter().map(|label| json!({"name": label, "texts": texts(label)})).collect::<Value>(),
        "samples": samples,
        "canGenerate": exercise.fields.generator.is_some(),
        "canDiagnose": exercise.fields.equivalence.is_some(),
    })
}
