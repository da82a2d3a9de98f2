//! The exercises that are served.

use std::path::Path;

use strat_analysis::{FileId, Namespace, Texts, Workspace};
use strat_syntax::{excerpt, normalised};

use crate::listing::{Exercise, Listing, phrases};
use crate::{Answer, Catalogue, Context, ErrorCode, Failure, Reply, Request, Service};

pub struct Offer {
    catalogue: Catalogue,
    pub listing: Listing,
    modules: Vec<(FileId, String)>,
}

impl Offer {
    /// Offers the exercises of `files`, each of which comes with the path that it was given by.
    pub fn new(workspace: Workspace, files: &[(FileId, String)]) -> Self {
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
                Exercise::of(&compiled, module, catalogue.workspace.samples(&compiled))
            }));
        }
        let own = files.first().map(|(file, _)| Texts::new(&catalogue.workspace, *file).phrases());
        let listing = Listing { exercises, phrases: phrases(&own.unwrap_or_default()) };
        Self { catalogue, listing, modules }
    }

    pub fn answer(
        &self,
        service: Service,
        request: &Request,
        context: &Context,
    ) -> Result<Answer<Reply>, Failure> {
        self.catalogue.answer(self.file_for(request)?, service, request, context)
    }

    /// The file whose exercise a request means. One that declares it goes before one that imports it.
    fn file_for(&self, request: &Request) -> Result<FileId, Failure> {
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
            [] => Err(ErrorCode::UnknownExercise
                .because(format!("there is no exercise `{name}` here; /v1/exercises lists them"))),
            _ => {
                let modules: Vec<_> = found.iter().map(|each| each.2.as_str()).collect();
                Err(ErrorCode::AmbiguousExercise.because(format!(
                    "`{name}` is in {}; say which in `module`",
                    modules.join(" and ")
                )))
            }
        }
    }
}
