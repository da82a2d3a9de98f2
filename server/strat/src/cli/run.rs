//! `strat run`

use std::io::Write;
use std::path::PathBuf;

use strat_analysis::{Code, Trial};
use strat_engine::Cancel;
use strat_ide::export;
use strat_ide::service::{Catalogue, Outcome, Reply, Request, Service};
use strat_syntax::ast::Item;

use super::inputs::Inputs;
use super::report::render_errors;
use super::{BudgetOptions, Stop, complain};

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
    /// The language of the texts, such as nl
    #[arg(long)]
    language: Option<String>,
    #[command(flatten)]
    budget: BudgetOptions,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    Text,
    Latex,
    Markdown,
    /// The `derivation` reply, one a line
    Json,
}

impl Run {
    pub(super) fn execute(self) -> Result<(), Stop> {
        let (mut inputs, file) = Inputs::one(&self.file)?;
        let (mut runs, mut is_fine) = (Vec::new(), true);
        if let (Some(name), Some(term)) = (&self.name, &self.term) {
            runs.push((name.clone(), term.clone(), None));
        } else {
            inputs.workspace.refresh();
            is_fine = !render_errors(&inputs, &mut anstream::stderr())?;
            let document = inputs.workspace.document(file);
            for (index, declaration) in document.declarations().iter().enumerate() {
                if let (Item::Sample(sample), []) = (&declaration.item, &declaration.errors[..]) {
                    let site = inputs
                        .workspace
                        .site_at(file, document.offset(index))
                        .filter(|_| sample.expected.is_some());
                    runs.push((
                        sample.name.text.to_string(),
                        declaration.plain(sample.term.span),
                        site,
                    ));
                }
            }
        }
        if runs.is_empty() && is_fine {
            return Err(Stop::WrongCall(format!(
                "{} has no sample; add one, or give a name and a term",
                self.file.display()
            )));
        }
        let catalogue = Catalogue::new(inputs.workspace);
        for (index, (name, term, sample)) in runs.into_iter().enumerate() {
            let latex = matches!(self.format, Format::Latex | Format::Markdown);
            let request = Request {
                minor: self.minor,
                latex,
                language: self.language.clone(),
                ..Request::new(Service::Derivation, &name, &term)
            };
            let reply = catalogue
                .answer(file, &request, self.budget.into(), &Cancel::default())
                .unwrap_or_else(Reply::from);
            self.print(&name, &reply, index == 0)?;
            match reply {
                Reply::Derivation(derivation) if derivation.outcome == Outcome::Finished => {
                    let outcome = sample
                        .and_then(|site| Trial::new(&catalogue.workspace, site))
                        .map(|trial| trial.run(self.budget.into()));
                    for failure in outcome
                        .iter()
                        .flat_map(|outcome| outcome.diagnostics())
                        .filter(|found| found.code == Code::SampleFailed)
                    {
                        complain(&failure.message);
                        is_fine = false;
                    }
                }
                Reply::Error { error }
                    if self.term.is_some()
                        && ["unknown-exercise", "bad-term"].contains(&error.code) =>
                {
                    return Err(Stop::WrongCall(error.message));
                }
                Reply::Error { error } => {
                    complain(&format!("{} [{}]", error.message, error.code));
                    is_fine = false;
                }
                _ => is_fine = false,
            }
        }
        if is_fine { Ok(()) } else { Err(Stop::Findings) }
    }

    fn print(&self, name: &str, reply: &Reply, is_first: bool) -> std::io::Result<()> {
        let mut output = anstream::stdout();
        let format = match self.format {
            Format::Json => return writeln!(output, "{}", serde_json::to_string(reply)?),
            Format::Text => strat_ide::Format::Terminal,
            Format::Latex => strat_ide::Format::Latex,
            Format::Markdown => strat_ide::Format::Markdown,
        };
        let Reply::Derivation(derivation) = reply else { return Ok(()) };
        write!(output, "{}{}", if is_first { "" } else { "\n" }, export(name, derivation, format))
    }
}
