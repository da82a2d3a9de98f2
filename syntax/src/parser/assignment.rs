//! The grammar of an assignment.

use chumsky::prelude::*;

use super::basics::*;
use crate::ast::{Assignment, Difficulty, Help, Item, Name, Problems, Task};
use crate::lexer::Kind;
use crate::{Keyword, Role, Span, SyntaxError};

const MOST_DRAWN: u32 = 100;

enum Line {
    Task(Task),
    Help(Span, Vec<Help>),
}

/// Passes unless a new line begins here, so that a half-typed line does not take the next one's keyword.
fn same_line<'a>() -> impl Grammar<'a, ()> {
    scan(|_, tokens| (!tokens[0].starts_line).then_some(((), 0)))
}

fn exercise<'a>() -> impl Grammar<'a, Name> {
    same_line().ignore_then(any_name()).or(no_name("an exercise"))
}

fn task<'a>() -> impl Grammar<'a, Line> {
    let given = (word(Keyword::Task).ignore_then(exercise()))
        .then_ignore(colon())
        .then(term().map(Problems::Given));
    let count = scan(|reader, tokens| {
        let count = reader.text(tokens[0].span).parse().ok()?;
        (1..=MOST_DRAWN).contains(&count).then_some((count, 1))
    });
    let count = count.or(missing("a number of problems, from 1 to 100").to(1));
    let unknown = scan(|reader, tokens| {
        let &[word, next, ..] = tokens else { return None };
        let is_one_too_many = next.kind == Kind::Name && !word.starts_line && !next.starts_line;
        is_one_too_many.then(|| (reader.expected("`easy`, `medium` or `difficult`", word), 1))
    });
    let difficulty = keyword(Difficulty::of).or(unknown.or_not().to(Difficulty::Medium));
    let drawn = group((word(Keyword::Draw), count, difficulty, exercise()))
        .map(|(_, count, difficulty, exercise)| (exercise, Problems::Drawn(count, difficulty)));
    spanned(given.or(drawn))
        .map(|((exercise, problems), span)| Line::Task(Task { exercise, problems, span }))
}

fn help<'a>() -> impl Grammar<'a, Line> {
    let kind =
        keyword(Help::of).map(Some).or(missing("`hint`, `step`, `solution` or `none`").to(None));
    let kinds = word(Keyword::GroupsNone).to(Vec::new()).or(separated(kind, Kind::Comma));
    (word(Keyword::Help).then_ignore(colon()).then(kinds))
        .map(|(key, kinds)| Line::Help(key, kinds.into_iter().flatten().collect()))
}

pub(super) fn assignment<'a>() -> impl Grammar<'a, Item> {
    let lines = recovering(
        task().or(help()).map(Some),
        |reader, tokens| reader.has_role(tokens[0], Role::InAssignment),
        "`task`, `draw` or `help:`",
    );
    name("a name for the assignment").then(lines).map_with(|(name, lines), extra| {
        let (reader, mut tasks, mut help) = (&mut extra.state().0, Vec::new(), None);
        for line in lines {
            match line {
                Line::Task(task) => tasks.push(task),
                Line::Help(_, kinds) if help.is_none() => help = Some(kinds),
                Line::Help(key, _) => reader.report(
                    SyntaxError::new(key, "this assignment has `help` twice").help("remove one"),
                ),
            }
        }
        if tasks.is_empty() {
            let error = SyntaxError::new(name.span, "this assignment has no task");
            reader.report(error.help("add `task EXERCISE: TERM`, or `draw 3 medium EXERCISE`"));
        }
        Item::Assignment(Assignment { name, tasks, help: help.unwrap_or(Help::ALL.into()) })
    })
}
