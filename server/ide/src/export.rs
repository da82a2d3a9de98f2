//! A derivation for a terminal or a worksheet.

use anstyle::{AnsiColor, Style};
use strat_analysis::counted;
use strat_service::{Derivation, Outcome, Shown, SmallStep};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Format {
    /// With ANSI colours, for the caller to strip where they are not wanted.
    Terminal,
    Markdown,
    Latex,
}

/// One line of a derivation.
struct Row<'a> {
    action: &'a str,
    is_major: bool,
    location: &'a [u32],
    shown: &'a Shown,
    labels: String,
    text: Option<&'a str>,
}

fn rows<'a>(derivation: &'a Derivation) -> Vec<Row<'a>> {
    let mut steps = derivation.steps.iter().map(|step| Row {
        action: &step.rule,
        is_major: true,
        location: &step.location.0,
        shown: &step.after.shown,
        labels: step.labels.iter().map(|open| open.join(" › ")).collect::<Vec<_>>().join(" or "),
        text: step.text.as_deref(),
    });
    if derivation.small_steps.is_empty() {
        return steps.collect();
    }
    let row = |small: &'a SmallStep| match small {
        SmallStep { major: true, .. } => steps.next(),
        minor => Some(Row {
            action: &minor.action,
            is_major: false,
            location: &minor.location.0,
            shown: &minor.shown,
            labels: String::new(),
            text: None,
        }),
    };
    derivation.small_steps.iter().filter_map(row).collect()
}

pub fn export(name: &str, derivation: &Derivation, format: Format) -> String {
    let steps = counted(derivation.steps.len(), "step");
    let verdict = if derivation.outcome == Outcome::Finished {
        format!("finished in {steps}")
    } else {
        format!("stuck after {steps}")
    };
    let lines = match format {
        Format::Terminal => terminal(name, derivation, &verdict),
        Format::Markdown => markdown(name, derivation, &verdict),
        Format::Latex => latex(name, derivation, &verdict),
    };
    lines.join("\n") + "\n"
}

fn terminal(name: &str, derivation: &Derivation, verdict: &str) -> Vec<String> {
    let (bold, dim, rule) =
        (Style::new().bold(), Style::new().dimmed(), AnsiColor::Cyan.on_default());
    let rows = rows(derivation);
    let width = |length: &dyn Fn(&Row) -> usize| rows.iter().map(length).max().unwrap_or(0).min(30);
    let (names, places) = (
        width(&|row| row.action.chars().count()),
        width(&|row| format!("{:?}", row.location).len()),
    );
    let mut lines = vec![format!("{bold}{name}{bold:#}: {}", derivation.start.term)];
    for Row { action, is_major, location, shown, labels, .. } in &rows {
        let (style, location) = (if *is_major { rule } else { dim }, format!("{location:?}"));
        let labels =
            if labels.is_empty() { String::new() } else { format!("  {dim}in {labels}{dim:#}") };
        lines.push(format!(
            "  {style}{action:names$}{style:#}  {dim}{location:places$}{dim:#}  {}{labels}",
            shown.term
        ));
    }
    let colour =
        if derivation.outcome == Outcome::Finished { AnsiColor::Green } else { AnsiColor::Red }
            .on_default();
    lines.push(format!(
        "  {colour}{verdict}{colour:#}: {bold}{}{bold:#}",
        derivation.end.shown.term
    ));
    lines.extend(derivation.obstacles.iter().map(|obstacle| format!("    {}", obstacle.message)));
    lines
}

fn markdown(name: &str, derivation: &Derivation, verdict: &str) -> Vec<String> {
    let term = |shown: &Shown| {
        shown
            .latex
            .as_ref()
            .map_or_else(|| format!("`{}`", shown.term), |latex| format!("${}$", latex.trim()))
    };
    let mut lines =
        vec![format!("## {}\n\nStart: {}\n", markdown_text(name), term(&derivation.start))];
    for row in rows(derivation) {
        let text = row.text.map(|text| format!(" ({})", markdown_text(text))).unwrap_or_default();
        let emphasis = if row.is_major { "**" } else { "*" };
        lines.push(format!(
            "- {emphasis}{}{emphasis}{text}: {}",
            markdown_text(row.action),
            term(row.shown)
        ));
    }
    lines.push(format!("\nResult: {}, {verdict}.", term(&derivation.end.shown)));
    lines.extend(derivation.obstacles.iter().map(|obstacle| format!("\n{}.", obstacle.message)));
    lines
}

fn latex(name: &str, derivation: &Derivation, verdict: &str) -> Vec<String> {
    let term = |shown: &Shown| {
        shown.latex.clone().unwrap_or_else(|| format!("\\texttt{{{}}}", latex_text(&shown.term)))
    };
    let mut lines =
        vec![format!("% {name}, {verdict}\n\\begin{{align*}}\n  & {}", term(&derivation.start))];
    for row in rows(derivation) {
        lines.push(format!(
            "  \\\\ \\Rightarrow\\quad & {} && \\text{{{}}}",
            term(row.shown),
            latex_text(row.text.unwrap_or(row.action))
        ));
    }
    lines.push("\\end{align*}".into());
    lines
}

/// `text` so that Markdown shows it as it is.
pub(crate) fn markdown_text(text: &str) -> String {
    let escaped = |character: char| match character {
        '\\' | '`' | '*' | '_' | '[' | ']' | '<' | '>' | '&' | '$' | '|' | '~' | '#' | '!' => {
            format!("\\{character}")
        }
        _ if character.is_control() => " ".into(),
        _ => character.into(),
    };
    text.chars().map(escaped).collect()
}

fn latex_text(text: &str) -> String {
    let escaped = |character: char| match character {
        '\\' => "\\textbackslash{}".into(),
        '^' => "\\textasciicircum{}".into(),
        '~' => "\\textasciitilde{}".into(),
        '<' => "\\textless{}".into(),
        '>' => "\\textgreater{}".into(),
        '|' => "\\textbar{}".into(),
        '{' | '}' | '$' | '&' | '#' | '%' | '_' => format!("\\{character}"),
        _ if character.is_control() => " ".into(),
        _ => String::from(character),
    };
    text.chars().map(escaped).collect()
}
