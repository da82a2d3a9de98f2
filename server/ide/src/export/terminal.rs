//! A derivation in columns and colours.

use anstyle::{AnsiColor, Style};
use strat_service::{Derivation, Unmet};

use super::rows::{Row, rows};
use super::verdict::verdict;

pub(super) fn lines(name: &str, derivation: &Derivation) -> Vec<String> {
    let (bold, dim, rule) =
        (Style::new().bold(), Style::new().dimmed(), AnsiColor::Cyan.on_default());
    let (rows, verdict) = (rows(derivation), verdict(derivation, &Default::default()));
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
        if derivation.is_solution() { AnsiColor::Green } else { AnsiColor::Red }.on_default();
    lines.push(format!(
        "  {colour}{verdict}{colour:#}: {bold}{}{bold:#}",
        derivation.end.shown.term
    ));
    lines.extend(derivation.obstacles.iter().map(|obstacle| format!("    {}", obstacle.message)));
    lines.extend(derivation.unmet.iter().map(|Unmet { name, text, .. }| match text {
        Some(text) => format!("    {name}: {text}"),
        None => format!("    {name} does not hold"),
    }));
    lines
}
