//! The exercises that are served.

use std::path::Path;
use std::sync::OnceLock;

use strat_analysis::{FileId, Index, Namespace, Texts, Workspace};
use strat_syntax::{excerpt, normalised};

use crate::assignments::{Assignment, Assignments};
use crate::listing::{Exercise, Listing, phrases};
use crate::{Answer, Catalogue, Context, ErrorCode, Failure, Reply, Request, Service};

pub struct Offer {
    catalogue: Catalogue,
    listing: OnceLock<Listing>,
    assignments: OnceLock<Assignments>,
    modules: Vec<(FileId, String)>,
}

impl Offer {
    /// Offers the exercises of `files`, each of which comes with the path that it was given by.
    pub fn new(workspace: Workspace, files: &[(FileId, String)]) -> Self {
        let modules = modules(&workspace, files);
        let (listing, assignments) = Default::default();
        Self { catalogue: Catalogue::new(workspace), listing, assignments, modules }
    }

    /// The first call compiles every exercise.
    pub fn listing(&self) -> &Listing {
        self.listing.get_or_init(|| {
            let (workspace, mut exercises) = (&self.catalogue.workspace, Vec::new());
            for (file, module) in &self.modules {
                let names = workspace.exercises(*file);
                let all =
                    names.iter().filter_map(|it| self.catalogue.compiled(*file, it, None).ok());
                exercises.extend(all.map(|it| Exercise::of(&it, module, workspace.samples(&it))));
            }
            let own = self.modules.first().map(|(file, _)| Texts::new(workspace, *file).phrases());
            Listing { exercises, phrases: phrases(&own.unwrap_or_default()) }
        })
    }

    pub fn assignments(&self) -> &Assignments {
        self.assignments.get_or_init(|| {
            let mut assignments = Vec::new();
            for (file, module) in &self.modules {
                let sites = self.catalogue.workspace.assignments(*file);
                let of = |site| Assignment::of(&self.catalogue, site, module);
                assignments.extend(sites.iter().filter_map(of));
            }
            Assignments { assignments }
        })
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
        let key = match request.exercise.split_once('.') {
            Some((assignment, _)) => (Namespace::Assignment, normalised(assignment)),
            None => (Namespace::Strategy, normalised(&request.exercise)),
        };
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

/// A file goes by its bare name, which says nothing of the machine, unless two share one.
pub(crate) fn modules(workspace: &Index, files: &[(FileId, String)]) -> Vec<(FileId, String)> {
    let stem =
        |name: &str| Path::new(name).file_stem().unwrap_or_default().to_string_lossy().into_owned();
    let module = |(file, name): &(FileId, String)| {
        let namesakes: Vec<_> = files
            .iter()
            .filter(|other| !workspace.is_builtin(other.0) && stem(&other.1) == stem(name))
            .collect();
        let parts = |name: &str| {
            name.trim_end_matches(".strat").split(['/', '\\']).map(String::from).collect::<Vec<_>>()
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
    files.iter().map(module).collect()
}
