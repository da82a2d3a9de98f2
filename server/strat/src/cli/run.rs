//! `strat run`

use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::Arc;

use strat_analysis::{FileId, Site, Workspace, names_function};
use strat_engine::Language;
use strat_ide::{LATEX_DOCUMENT, export};
use strat_service::{Catalogue, Derivation, ErrorCode, Outcome, Refusal, Request, derive};
use strat_syntax::Declaration;
use strat_syntax::ast::Item;

use super::budget::BudgetOptions;
use super::inputs::Inputs;
use super::report::{is_serious, is_stray_byte, render};
use super::stop::{Stop, complain};
use crate::host;

#[derive(clap::Args)]
pub(super) struct Run {
    file: PathBuf,
    /// An exercise or a strategy
    #[arg(requires = "term")]
    name: Option<String>,
    #[arg(allow_hyphen_values = true)]
    term: Option<String>,
    /// Show every small step
    #[arg(long)]
    minor: bool,
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    /// With --format latex, print a whole document instead of a piece for one
    #[arg(long)]
    standalone: bool,
    /// The language of the texts, such as nl
    #[arg(long)]
    language: Option<String>,
    #[command(flatten)]
    budget: BudgetOptions,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    Text,
    /// A piece for a document that loads amsmath
    Latex,
    /// With the terms between dollar signs
    Markdown,
    /// The `derivation` reply, one a line
    Json,
}

/// A derivation to print.
struct Job {
    name: String,
    term: String,
    sample: Option<Site>,
}

fn samples(workspace: &Workspace, file: FileId) -> Vec<Job> {
    let declarations = workspace.document(file).declarations().iter();
    let job = |declaration: &Arc<Declaration>| {
        let Item::Sample(sample) = &declaration.item else { return None };
        if sample.property.is_some() || names_function(workspace, file, &sample.name.text) {
            return None;
        }
        let site = Site { file, declaration: declaration.clone(), span: sample.name.span };
        let term = strat_analysis::request_text(workspace, &site)?;
        Some(Job { name: sample.name.text.to_string(), term, sample: Some(site) })
    };
    declarations.filter(|declaration| declaration.errors.is_empty()).filter_map(job).collect()
}

impl Run {
    pub(super) fn execute(self) -> Result<(), Stop> {
        if self.standalone && self.format != Format::Latex {
            return Err(Stop::WrongCall("--standalone goes with --format latex".into()));
        }
        let (mut inputs, file) = Inputs::one(&self.file)?;
        let (jobs, is_wanted): (_, fn(&_) -> _) = match self.name.clone().zip(self.term.clone()) {
            Some((name, term)) => (vec![Job { name, term, sample: None }], is_stray_byte),
            None => {
                inputs.workspace.refresh();
                (samples(&inputs.workspace, file), is_serious)
            }
        };
        let mut is_fine = !render(&inputs, is_wanted, &mut anstream::stderr())?;
        if jobs.is_empty() && is_fine {
            return Err(Stop::WrongCall(format!(
                "{} has no sample of a rule, a strategy or an exercise; add one, or give a name and a term",
                self.file.display()
            )));
        }
        let catalogue = Catalogue::new(inputs.workspace);
        let [preamble, end] = if self.standalone { LATEX_DOCUMENT } else { [""; 2] };
        let mut has_printed = false;
        for job in &jobs {
            is_fine &= self.run(&catalogue, file, job, |derivation, language| {
                let before =
                    if std::mem::replace(&mut has_printed, true) { "\n" } else { preamble };
                self.print(before, &job.name, derivation, language)
            })?;
        }
        if has_printed {
            write!(anstream::stdout(), "{end}")?;
        }
        if is_fine { Ok(()) } else { Err(Stop::Findings) }
    }

    /// Says whether it finished as it should.
    fn run(
        &self,
        catalogue: &Catalogue,
        file: FileId,
        job: &Job,
        print: impl FnOnce(&Derivation, &Language) -> io::Result<()>,
    ) -> Result<bool, Stop> {
        let request = Request {
            minor: self.minor,
            latex: matches!(self.format, Format::Latex | Format::Markdown),
            paged: self.format == Format::Latex,
            language: self.language.clone(),
            ..Request::new(&job.name, &job.term)
        };
        let context = host::context(self.budget.into());
        let derived = catalogue.compiled(file, &job.name, None).and_then(|compiled| {
            let language = compiled.glossary.language(self.language.as_deref());
            Ok((derive(&compiled, &request, &context, job.sample.as_ref())?, language))
        });
        match derived {
            Ok(((derivation, fault), language)) => {
                print(&derivation, &language)?;
                fault.iter().for_each(|fault| complain(&fault.message));
                Ok(derivation.outcome == Outcome::Finished && fault.is_none())
            }
            Err(error) => {
                if self.format == Format::Json {
                    print_json(&Refusal { error: error.clone() })?;
                }
                if job.sample.is_none()
                    && matches!(error.code, ErrorCode::UnknownExercise | ErrorCode::BadTerm)
                {
                    return Err(Stop::WrongCall(error.message));
                }
                complain(&format!("{} [{}]", error.message, error.code));
                Ok(false)
            }
        }
    }

    fn print(
        &self,
        before: &str,
        name: &str,
        derivation: &Derivation,
        language: &Language,
    ) -> io::Result<()> {
        let format = match self.format {
            Format::Json => return print_json(derivation),
            Format::Text => strat_ide::Format::Terminal,
            Format::Latex => strat_ide::Format::Latex(language),
            Format::Markdown => strat_ide::Format::Markdown(language),
        };
        write!(anstream::stdout(), "{before}{}", export(name, derivation, format))
    }
}

fn print_json(reply: &impl serde::Serialize) -> io::Result<()> {
    writeln!(anstream::stdout(), "{}", serde_json::to_string(reply)?)
}
