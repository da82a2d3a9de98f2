//! `strat translate`

use std::io::Write;
use std::path::{Path, PathBuf};

use strat_analysis::{FileId, Source, counted, missing_texts};
use strat_ide::translated;
use strat_syntax::Document;
use strat_syntax::ast::Item;

use super::inputs::Inputs;
use super::overwrite::Writer;
use super::stop::Stop;
use crate::disk;

#[derive(clap::Args)]
pub(super) struct Translate {
    /// A language tag, such as fr or pt-BR
    #[arg(value_parser = language)]
    language: String,
    /// The files and folders to translate, with all that their exercises show; std for the whole library
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// The language file [default: LANGUAGE.strat, beside the first PATH]
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Change nothing; list what has no text yet, and fail if there is any
    #[arg(long)]
    check: bool,
}

fn language(tag: &str) -> Result<String, String> {
    let document = Document::new(&format!("translation {tag} \"\""));
    let is_tag = |declaration: &std::sync::Arc<strat_syntax::Declaration>| matches!(&declaration.item, Item::Translation(it) if it.language.text == tag && tag.is_ascii());
    document
        .declarations()
        .iter()
        .any(is_tag)
        .then(|| tag.into())
        .ok_or("expected a tag such as fr or pt-BR".into())
}

impl Translate {
    pub(super) fn execute(self) -> Result<(), Stop> {
        let mut inputs = Inputs::load(&self.paths)?;
        let (path, tag) = (self.path(), &self.language);
        let (name, source) = (path.display(), inputs.workspace.source_for(&path));
        let unreadable = |reason| Stop::WrongCall(format!("cannot read {name}: {reason}"));
        let file = path
            .exists()
            .then(|| inputs.workspace.load(&source))
            .transpose()
            .map_err(unreadable)?;
        if let Some(file) = file {
            refuse_errors(&inputs, file, &path)?;
        }
        let files = Vec::from_iter(inputs.files.iter().map(|given| given.0));
        let (missing, mut output) =
            (missing_texts(&inputs.workspace, &files, tag), anstream::stdout());
        if missing.is_empty() {
            return Ok(writeln!(output, "every text is there in {tag}")?);
        } else if self.check {
            for text in &missing {
                let place = text.file.map_or("Strat".into(), |file| inputs.name(file));
                writeln!(output, "{place}: {}: {}", text.name, text.original.join(" | "))?;
            }
            return Err(Stop::Failed(format!(
                "{} to translate into {tag}",
                counted(missing.len(), "text")
            )));
        }
        let Source::Path(real) = &source else { return Err(unreadable("it is no file".into())) };
        let text = translated(&inputs.workspace, (real, file), tag, &missing);
        let written = match file {
            Some(_) => Writer::new()?
                .overwrite(&path, &disk::read(&path).map_err(unreadable)?.encode(&text)),
            None => std::fs::write(&path, text),
        };
        written.map_err(|error| {
            Stop::WrongCall(format!("cannot write {name}: {}", disk::reason(error)))
        })?;
        writeln!(output, "{name} has {} to fill in", counted(missing.len(), "text"))?;
        if file.is_none() {
            writeln!(output, "import it in the files of your exercises, or serve it with them")?;
        }
        Ok(())
    }

    fn path(&self) -> PathBuf {
        let first = &self.paths[0];
        let folder =
            if first.is_dir() { Some(&**first) } else { first.parent().filter(|_| first.exists()) };
        self.out.clone().unwrap_or_else(|| {
            folder.unwrap_or(Path::new("")).join(format!("{}.strat", self.language))
        })
    }
}

/// Past a syntax error it is not known which entries there are.
fn refuse_errors(inputs: &Inputs, file: FileId, path: &Path) -> Result<(), Stop> {
    let document = inputs.workspace.document(file);
    for (index, declaration) in document.declarations().iter().enumerate() {
        if let Some(error) = declaration.errors.first() {
            let line = document.rope().byte_to_line(document.offset(index) + error.span.start) + 1;
            return Err(Stop::Failed(format!(
                "{}:{line}: {}; the file is left as it is",
                path.display(),
                error.message
            )));
        }
    }
    Ok(())
}
