//! `strat review`

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anstyle::Style;
use strat_analysis::counted;
use strat_service::{Example, ExerciseReview, Log, Proposal, Reviewer, Student, scores_as_csv};
use strat_syntax::excerpt;

use super::budget::BudgetOptions;
use super::inputs::Inputs;
use super::progress::with_progress;
use super::report::{is_stray_byte, render};
use super::stop::Stop;
use crate::disk;
use crate::lines::read_log;

#[derive(clap::Args)]
pub(super) struct Review {
    file: PathBuf,
    /// One diagnose request a line, as strat serve --log writes them; or a folder of saved work
    log: PathBuf,
    /// The exercise of the lines that name none
    #[arg(long, value_name = "NAME")]
    exercise: Option<String>,
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    #[command(flatten)]
    budget: BudgetOptions,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Json,
    /// Only the scores, of a folder of saved work
    Csv,
}

impl Review {
    pub(super) fn execute(self) -> Result<(), Stop> {
        let (inputs, file) = Inputs::one(&self.file)?;
        render(&inputs, is_stray_byte, &mut anstream::stderr())?;
        let only = <[_; 1]>::try_from(inputs.workspace.exercises(file)).ok().map(|[name]| name);
        let (log, students) = match self.log.is_dir() {
            true => read_work(&self.log)?,
            false => {
                (read_log(&self.log, self.exercise.or(only)).map_err(Stop::WrongCall)?, Vec::new())
            }
        };
        if matches!(self.format, Format::Csv) {
            return match &students[..] {
                [] => {
                    Err(Stop::WrongCall("a log has no scores; give a folder of saved work".into()))
                }
                _ => Ok(io::stdout().write_all(scores_as_csv(&students).as_bytes())?),
            };
        }
        let reviewer = Reviewer::new(&inputs.workspace, file, log)
            .map_err(|error| Stop::Failed(error.to_string()))?;
        let review =
            with_progress("replaying".into(), |workers| reviewer.run(self.budget.into(), workers));
        let output = &mut anstream::stdout().lock();
        if matches!(self.format, Format::Json) {
            let report = Report { review: &review, students: &students };
            writeln!(
                output,
                "{}",
                serde_json::to_string_pretty(&report).map_err(io::Error::from)?
            )?;
        } else {
            print_scores(&students, output)?;
            print(&review, output)?;
        }
        Ok(())
    }
}

#[derive(serde::Serialize)]
struct Report<'a> {
    #[serde(flatten)]
    review: &'a strat_service::Review,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    students: &'a [Student],
}

/// A file of no use gets a warning, so that one student's mistake does not cost the class its table.
fn read_work(folder: &Path) -> Result<(Log, Vec<Student>), Stop> {
    let (mut log, mut students) = (Log::default(), Vec::new());
    for path in disk::walk(folder).filter(|path| !path.is_dir() && !disk::is_strat_file(path)) {
        let name = path.strip_prefix(folder).unwrap_or(&path).display().to_string();
        match disk::read(&path).and_then(|file| Student::read(&name, &file.text, &mut log)) {
            Ok(student) => students.push(student),
            Err(reason) => anstream::eprintln!("warning: {} is left out: {reason}", tame(&name)),
        }
    }
    students.sort_by_key(|student| (student.assignment.clone(), student.name.to_lowercase()));
    match students.is_empty() {
        true => Err(Stop::WrongCall(format!("there is no saved work in {}", folder.display()))),
        false => Ok((log, students)),
    }
}

fn print_scores(students: &[Student], output: &mut impl Write) -> io::Result<()> {
    let name =
        |student: &Student| format!("{} ({})", tame(&excerpt(&student.name)), tame(&student.file));
    let width = students.iter().map(|student| name(student).chars().count()).max().unwrap_or(0);
    for class in students.chunk_by(|one, other| one.assignment == other.assignment) {
        let (bold, heading) =
            (Style::new().bold(), class[0].assignment.as_deref().unwrap_or("practice"));
        writeln!(
            output,
            "{bold}{}{bold:#}: the score, and that of each task",
            tame(&excerpt(heading))
        )?;
        for student in class {
            let scores =
                String::from_iter(student.tasks.iter().map(|it| format!(" {:.2}", it.score)));
            writeln!(
                output,
                "  {:width$} {:4.0}% {scores}",
                name(student),
                (100.0 * student.score).round()
            )?;
        }
        writeln!(output)?;
    }
    Ok(())
}

/// A student's text, with nothing in it that a terminal would obey or hide.
fn tame(text: &str) -> String {
    let is_shown = |next: char| matches!(next, '\\' | '"' | '\'') || next.escape_debug().len() == 1;
    text.chars()
        .map(|next| if is_shown(next) { next.into() } else { next.escape_default().to_string() })
        .collect()
}

fn step(Example { term, submitted, count }: &Example) -> String {
    format!("{count} × {}  then  {}", tame(&excerpt(term)), tame(&excerpt(submitted)))
}

fn print(review: &strat_service::Review, output: &mut impl Write) -> io::Result<()> {
    for exercise in &review.exercises {
        print_counts(exercise, output)?;
        for Proposal { rule, count, steps, examples, .. } in
            review.proposals.iter().filter(|each| each.exercise == exercise.name)
        {
            writeln!(
                output,
                "\n// Explains {}, with {steps} different steps:",
                counted(*count as usize, "line")
            )?;
            examples.iter().try_for_each(|example| writeln!(output, "//   {}", step(example)))?;
            writeln!(output, "{rule}")?;
        }
        writeln!(output)?;
    }
    let skipped = review.skipped.values().sum::<u64>();
    writeln!(
        output,
        "{}, {skipped} skipped, {}",
        counted(review.lines as usize, "line"),
        counted(review.proposals.len(), "proposal")
    )?;
    review
        .skipped
        .iter()
        .try_for_each(|(reason, count)| writeln!(output, "  {count} skipped because {reason}"))
}

fn print_counts(exercise: &ExerciseReview, output: &mut impl Write) -> io::Result<()> {
    let ExerciseReview { name, lines, diagnoses, fired, never_fired, stumbles, unread, unknown } =
        exercise;
    let bold = Style::new().bold();
    writeln!(output, "{bold}{name}{bold:#}: {}", counted(*lines as usize, "line"))?;
    let mut list = |heading: &str, separator: &str, items: Vec<String>| match items.len() {
        0 => Ok(()),
        _ => writeln!(
            output,
            "  {heading}:{}{}",
            separator.trim_start_matches(','),
            items.join(separator)
        ),
    };
    list(
        "diagnoses",
        ", ",
        diagnoses.iter().map(|(name, count)| format!("{name} {count}")).collect(),
    )?;
    list(
        "buggy rules that fired",
        ", ",
        fired.iter().map(|each| format!("{} {}", each.rule, each.count)).collect(),
    )?;
    list(
        "buggy rules that never fired",
        ", ",
        never_fired.iter().map(ToString::to_string).collect(),
    )?;
    list(
        "wrong steps, by the rule that was due",
        ", ",
        stumbles
            .iter()
            .map(|each| format!("{} {} of {}", each.rule, each.wrong, each.steps))
            .collect(),
    )?;
    list(
        "unread",
        "\n    ",
        unread
            .iter()
            .map(|each| {
                format!(
                    "{} × {}  ({})",
                    each.count,
                    tame(&excerpt(&each.submitted)),
                    tame(&each.message)
                )
            })
            .collect(),
    )?;
    list("unknown", "\n    ", unknown.iter().map(step).collect())
}
