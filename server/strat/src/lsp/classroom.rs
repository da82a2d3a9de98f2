//! The commands that take an exercise to a class: trying it as a student, and exporting it.

use std::sync::PoisonError;

use serde_json::{Value, json};
use strat_analysis::{Index, Source};
use strat_engine::Cancel;
use strat_service::Bundle;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{MessageActionItem, MessageType, Url};

use super::command::Argument;
use super::{Server, failure};
use crate::export::{self, Export, Runtime};
use crate::http::{self, Draft};

const AS_FOLDER: &str = "A web page (folder)";
const AS_PACKAGE: &str = "A SCORM package (zip)";

/// With the edits that are not saved yet.
fn draft(index: &Index, source: &Source) -> Draft {
    let file = index.find(source).ok_or("the file is no longer open")?;
    let name =
        if let Source::Untitled(_) = source { "untitled".into() } else { source.to_string() };
    Ok(Bundle::new(index, &[(file, name)]))
}

impl Server {
    pub(super) async fn try_as_student(&self, argument: Argument) -> Result<Value> {
        let name = &argument.request.exercise;
        let (source, is_assignment, budget) = self.in_file(&argument.uri, |session, file| {
            let mut assignments = session.workspace.assignments(file).into_iter();
            let is_assignment = assignments.any(|site| site.text() == name);
            Ok((session.workspace.source(file).clone(), is_assignment, session.settings.budget()))
        })?;
        let server = self.clone();
        let address = self.in_background(Cancel::default(), move |_| {
            let mut previews =
                server.shared.previews.lock().unwrap_or_else(PoisonError::into_inner);
            if let Some(known) = previews.get(&source) {
                return Ok(known.clone());
            }
            let (follower, followed) = (server.clone(), source.clone());
            let address =
                http::preview(budget, move || draft(&follower.lock().workspace, &followed))?;
            Ok::<_, String>(previews.entry(source).or_insert(address).clone())
        });
        let address = address.await?.map_err(failure)?;
        let mut url = Url::parse(&address).map_err(|error| failure(error.to_string()))?;
        url.set_fragment(Some(&format!(
            "{}={name}",
            if is_assignment { "assignment" } else { "exercise" }
        )));
        if !argument.embed {
            self.show_uri(Some(url.clone()), true, format!("Try {name} at {url}"));
        }
        Ok(json!({"url": url}))
    }

    pub(super) async fn export(&self, argument: Argument) -> Result<Value> {
        let runtime = Runtime::find(None).map_err(failure)?;
        let name = argument.request.exercise;
        let (source, budget) = self.in_file(&argument.uri, |session, file| {
            Ok((session.workspace.source(file).clone(), session.settings.budget()))
        })?;
        let Source::Path(file) = &source else {
            return Err(failure("an export is written beside its file, so save this one first"));
        };
        let is_scorm = match argument.scorm {
            Some(is_scorm) => is_scorm,
            None => {
                let choice = |title: &str| MessageActionItem {
                    title: title.into(),
                    properties: Default::default(),
                };
                let choices = [AS_FOLDER, AS_PACKAGE].map(choice).into();
                match self.choose(format!("Export {name} as:"), choices).await? {
                    Some(chosen) => chosen.title == AS_PACKAGE,
                    None => return Ok(Value::Null),
                }
            }
        };
        let path =
            file.with_file_name(format!("{name}-{}", if is_scorm { "scorm.zip" } else { "web" }));
        let bundle = draft(&self.lock().workspace, &source).map_err(failure)?;
        let written = self.in_background(Cancel::default(), move |_| {
            let offer = export::offer_of(&bundle, Some(budget))?;
            let export =
                Export { bundle: &bundle, name: Some(&name), is_scorm, mathlive: None, runtime };
            export::write(&export.files(&offer)?, &path).map(|_| path)
        });
        let path = written.await?.map_err(failure)?;
        self.tell(MessageType::INFO, format!("Wrote {}", path.display()));
        Ok(json!({"path": path}))
    }
}
