//! What SCORM 1.2 asks of a package: a manifest, and work that fits in `suspend_data`.

use strat_engine::Budget;
use strat_page::File;
use strat_service::{Assignment, Offer, Reply, Request, Service, Task};

use super::in_ascii;
use crate::host;

/// The characters of `suspend_data`, less those that the page's `suspend.js` puts around the tasks.
const ROOM: usize = 4096 - 16;
/// What it writes for a task beside its line.
const PER_TASK: usize = 28;
/// So many drawn problems show how long the lines of a `draw` get.
const SEEDS: u64 = 20;

/// Refuses an assignment for which a line of each task may be more than a platform keeps.
pub(super) fn check_room(offer: &Offer, assignment: &Assignment) -> Result<(), String> {
    let needed: usize = assignment.tasks.iter().map(|task| room(offer, assignment, task)).sum();
    if needed <= ROOM {
        return Ok(());
    }
    Err(format!(
        "a line of each task of `{}` may take {needed} characters, and a SCORM 1.2 platform keeps only \
         4096 for a student; split it into {} assignments",
        assignment.name,
        needed.div_ceil(ROOM)
    ))
}

fn room(offer: &Offer, assignment: &Assignment, task: &Task) -> usize {
    let context = host::context(Budget::default());
    let (Task::Given { exercise, .. } | Task::Drawn { exercise, .. }) = task;
    let ask = |service, request| {
        let (exercise, module) =
            (format!("{}.{exercise}", assignment.name), Some(assignment.module.clone()));
        offer.answer(service, &Request { exercise, module, ..request }, &context).ok()
    };
    let longest_line = |term: &str| match ask(Service::Derivation, Request::new("", term))?.reply {
        Reply::Derivation(derivation) => {
            let lines = derivation.steps.iter().map(|step| &step.after.shown.term);
            lines.map(|line| in_ascii(&serde_json::json!(line).to_string()).len()).max()
        }
        _ => None,
    };
    match task {
        Task::Given { term, .. } => PER_TASK + longest_line(term).unwrap_or(0),
        Task::Drawn { draw, difficulty, .. } => {
            let difficulty = serde_json::from_value((*difficulty).into()).ok();
            let drawn = |seed| {
                let request = Request { difficulty, seed: Some(seed), ..Request::default() };
                match ask(Service::Generate, request)?.reply {
                    Reply::Generate(problem) => longest_line(&problem.at.shown.term),
                    _ => None,
                }
            };
            *draw as usize * (PER_TASK + (0..SEEDS).filter_map(drawn).max().unwrap_or(0))
        }
    }
}

fn escaped(text: &str) -> String {
    let visible = text.replace(|next: char| next.is_control(), " ");
    visible.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

pub(super) fn manifest(name: &str, title: &str, files: &[File]) -> File {
    let identifier = xxhash_rust::xxh3::xxh3_64(name.as_bytes());
    // The schema allows no longer title.
    let title = escaped(&String::from_iter(title.chars().take(200)));
    let listed = |file: &File| format!("\n      <file href=\"{}\"/>", escaped(&file.path));
    let files = String::from_iter(files.iter().map(listed));
    let manifest = format!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
<manifest identifier="strat-{identifier:016x}" version="1"
    xmlns="http://www.imsproject.org/xsd/imscp_rootv1p1p2"
    xmlns:adlcp="http://www.adlnet.org/xsd/adlcp_rootv1p2">
  <metadata>
    <schema>ADL SCORM</schema>
    <schemaversion>1.2</schemaversion>
  </metadata>
  <organizations default="organization">
    <organization identifier="organization">
      <title>{title}</title>
      <item identifier="item" identifierref="page" isvisible="true">
        <title>{title}</title>
      </item>
    </organization>
  </organizations>
  <resources>
    <resource identifier="page" type="webcontent" adlcp:scormtype="sco" href="index.html">{files}
    </resource>
  </resources>
</manifest>
"#
    );
    File::new("imsmanifest.xml", manifest)
}
