//! Diagnostics for people, for programs and for CI.

use std::io::{self, Write};
use std::path::MAIN_SEPARATOR;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use serde_json::{Value, json};
use strat_analysis::{Code, Diagnostic, Severity, counted};

use super::finding::{Finding, findings};
use super::inputs::Inputs;
use super::sarif;
use super::stop::Stop;

#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum Format {
    #[default]
    Text,
    Json,
    /// Annotations for GitHub Actions
    Github,
    /// SARIF 2.1.0, for code scanning
    Sarif,
}

/// Prints all diagnostics, and fails if one is an error.
pub(super) fn report(inputs: &Inputs, format: Format, output: &mut impl Write) -> Result<(), Stop> {
    let findings = findings(inputs);
    let count = |severity| {
        findings.iter().filter(|found| found.diagnostic.code.severity() == severity).count()
    };
    match format {
        Format::Text => {
            findings.iter().try_for_each(|found| writeln!(output, "{}\n", found.text()))?;
            let files = counted(inputs.workspace.checked_files().count(), "file");
            writeln!(
                output,
                "{files}: {}, {}",
                counted(count(Severity::Error), "error"),
                counted(count(Severity::Warning), "warning")
            )?;
        }
        Format::Json => {
            writeln!(output, "{:#}", findings.iter().map(Finding::json).collect::<Value>())?
        }
        Format::Github => {
            findings.iter().try_for_each(|found| writeln!(output, "{}", found.github()))?
        }
        Format::Sarif => writeln!(output, "{:#}", sarif::log(&findings))?,
    }
    if count(Severity::Error) > 0 { Err(Stop::Findings) } else { Ok(()) }
}

/// Prints the diagnostics that are wanted, and says whether one is an error.
pub(super) fn render(
    inputs: &Inputs,
    is_wanted: fn(&Diagnostic) -> bool,
    output: &mut impl Write,
) -> io::Result<bool> {
    let mut wanted = findings(inputs);
    wanted.retain(|found| is_wanted(&found.diagnostic));
    wanted.iter().try_for_each(|found| writeln!(output, "{}\n", found.text()))?;
    Ok(wanted.iter().any(|found| found.diagnostic.is_error()))
}

/// The one warning that a command which runs a file gives, since the text may not be the author's.
pub(super) fn is_stray_byte(diagnostic: &Diagnostic) -> bool {
    diagnostic.code == Code::StrayByte
}

pub(super) fn is_serious(diagnostic: &Diagnostic) -> bool {
    diagnostic.is_error() || is_stray_byte(diagnostic)
}

impl Finding<'_> {
    fn json(&self) -> Value {
        let place = |file, span, message: &str| {
            let [(line, column), (end_line, end_column)] = self.ends(file, span);
            json!({"file": self.inputs.name(file), "message": message, "line": line, "column": column, "endLine": end_line, "endColumn": end_column})
        };
        let Diagnostic { code, span, related, .. } = &self.diagnostic;
        let mut object = place(self.file, *span, &self.diagnostic.full_message());
        object["code"] = code.name().into();
        object["severity"] = code.severity().name().into();
        object["related"] =
            related.iter().map(|each| place(each.file, each.span, &each.message)).collect();
        object
    }

    fn github(&self) -> String {
        let data = |text: &str| text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A");
        let [(line, column), (end_line, end_column)] = self.ends(self.file, self.diagnostic.span);
        let (code, message) = (self.diagnostic.code, data(&self.diagnostic.full_message()));
        let level =
            if code.severity() == Severity::Hint { "notice" } else { code.severity().name() };
        let Some(path) = self.inputs.path(self.file) else {
            let place = data(&self.in_words(self.file, self.diagnostic.span));
            return format!("::{level} title={}::{place}: {message}", code.name());
        };
        let file = data(&path.to_string_lossy().replace(MAIN_SEPARATOR, "/"));
        let file = file.replace(':', "%3A").replace(',', "%2C");
        format!(
            "::{level} file={file},line={line},col={column},endLine={end_line},endColumn={end_column},title={}::{message}",
            code.name()
        )
    }

    fn text(&self) -> String {
        let Diagnostic { code, span, message, related, note, help, .. } = &self.diagnostic;
        let level = match code.severity() {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
            Severity::Hint => Level::NOTE.with_name("hint"),
        };
        let own_label = related.iter().find(|each| (each.file, each.span) == (self.file, *span));
        let mut marks = vec![(
            self.file,
            *span,
            AnnotationKind::Primary,
            own_label.map_or("", |each| &each.message),
        )];
        let others = related.iter().filter(|&each| Some(each) != own_label);
        marks
            .extend(others.map(|each| {
                (each.file, each.span, AnnotationKind::Context, each.message.as_str())
            }));

        let mut group = Group::with_title(level.primary_title(message).id(code.name()));
        while let Some(&(file, first, ..)) = marks.first() {
            let here: Vec<_> = marks
                .extract_if(.., |mark| mark.0 == file && mark.1.start.abs_diff(first.start) < 4000)
                .collect();
            let (rope, whole) =
                (self.rope(file), here.iter().fold(first, |whole, mark| whole.to(mark.1)));
            let line = rope.byte_to_line(whole.start);
            let (start, end) =
                (rope.line_to_byte(line), rope.line_to_byte(rope.byte_to_line(whole.end) + 1));
            // The renderer is slow on a huge line, and nobody would read it.
            if end - start > 20_000 {
                let [(line, column), _] = self.ends(file, first);
                group = group.element(
                    annotate_snippets::Origin::path(self.inputs.name(file))
                        .line(line)
                        .char_column(column),
                );
                continue;
            }
            // The renderer knows no line that ends in CR alone.
            let source =
                rope.byte_slice(start..end).to_string().replace("\r\n", " \n").replace('\r', "\n");
            let annotations = here.into_iter().map(|(_, span, kind, label)| {
                kind.span(span.start - start..span.end - start)
                    .label(Some(label).filter(|label| !label.is_empty()))
            });
            group = group.element(
                Snippet::source(source)
                    .line_start(line + 1)
                    .path(self.inputs.name(file))
                    .annotations(annotations),
            );
        }
        let footers = [(Level::NOTE, note), (Level::HELP, help)].into_iter();
        let footers = footers.filter_map(|(level, text)| {
            Some(level.message(
                text.as_ref()?.replace(|each: char| each.is_control() && each != '\n', " "),
            ))
        });
        Renderer::styled().render(&[group.elements(footers)])
    }
}
