//! A railroad picture of a strategy.

use railroad::{
    Choice, Comment, Diagram, Empty, LabeledBox, Node, NonTerminal, Optional, Repeat, Sequence,
    SimpleEnd, SimpleStart, Stack, Stylesheet, Terminal,
};
use strat_analysis::{Entry, FileId, Kind, Namespace, Site, Source, Target, Workspace, references};
use strat_syntax::ast::{Combinator, Strategy, StrategyKind};
use strat_syntax::{Span, excerpt, normalised};

/// Past these, a part is shown as its text.
const DEEPEST: usize = 14;
const MOST_PARTS: usize = 400;
/// A longer sequence goes on on the next row.
const WIDEST: i64 = 760;

type Track = Box<dyn Node>;

/// The SVG for a strategy or an exercise. The error says why there is none.
pub fn diagram(
    workspace: &Workspace,
    file: FileId,
    name: &str,
    is_dark: bool,
) -> Result<String, String> {
    let entry = workspace.resolve(file, &(Namespace::Strategy, normalised(name))).first();
    let body = entry.and_then(|entry| Some((entry, entry.site.declaration.item.strategy()?)));
    let (entry, body) =
        body.ok_or_else(|| format!("there is no strategy or exercise `{}`", excerpt(name)))?;
    let mut painter = Painter { workspace, opened: vec![entry.site.declaration.id], parts: 0 };
    let track = painter.track(&entry.site, body, 0);
    let whole = Sequence::<Track>::new(vec![Box::new(SimpleStart), track, Box::new(SimpleEnd)]);
    let mut picture = Diagram::new_with_stylesheet(
        whole,
        if is_dark { &Stylesheet::Dark } else { &Stylesheet::Light },
    );
    picture.add_css(if is_dark { DARK } else { LIGHT });
    // Without a size of its own, a picture is blown up to fill its window.
    let size = [("width", picture.width()), ("height", picture.height())];
    for (name, length) in size {
        picture.attr(name.into()).or_insert(length.to_string());
    }
    Ok(picture.to_string())
}

const LIGHT: &str = "svg.railroad { background: #fff } svg.railroad rect.railroad_canvas { fill: none }
svg.railroad path { stroke-width: 2px; stroke: #57606a } svg.railroad .terminal rect { stroke-width: 1.5px; fill: #ddf4ff; stroke: #0969da }
svg.railroad .nonterminal rect { stroke-width: 1.5px; fill: #f6f8fa; stroke: #57606a }";
const DARK: &str = "svg.railroad { background: #1f1f1f } svg.railroad rect.railroad_canvas { fill: none }
svg.railroad path { stroke-width: 2px; stroke: #9da7b3 } svg.railroad .terminal rect { stroke-width: 1.5px; fill: #12385f; stroke: #58a6ff }
svg.railroad .nonterminal rect { stroke-width: 1.5px; fill: #2d333b; stroke: #9da7b3 }";

struct Painter<'a> {
    workspace: &'a Workspace,
    /// The named strategies that have been drawn. Each is drawn once, and named after that.
    opened: Vec<strat_syntax::DeclarationId>,
    parts: usize,
}

fn titled(track: Track, title: impl Into<String>) -> Track {
    Box::new(LabeledBox::new(track, Comment::new(title.into())))
}

fn row(tracks: Vec<Track>) -> Track {
    let mut rows: Vec<Vec<Track>> = Vec::new();
    for track in tracks {
        match rows.last_mut() {
            Some(row) if row.iter().map(Node::width).sum::<i64>() + track.width() <= WIDEST => {
                row.push(track)
            }
            _ => rows.push(vec![track]),
        }
    }
    let mut rows: Vec<_> =
        rows.into_iter().map(|row| Box::new(Sequence::new(row)) as Track).collect();
    if rows.len() == 1 { rows.remove(0) } else { Box::new(Stack::new(rows)) }
}

impl<'a> Painter<'a> {
    fn track(&mut self, site: &Site, strategy: &Strategy, depth: usize) -> Track {
        let written =
            |span: Span| excerpt(&site.declaration.plain(span)).replace(char::is_control, " ");
        self.parts += 1;
        if depth > DEEPEST || self.parts + strategy.parts().len() > MOST_PARTS {
            return Box::new(NonTerminal::new(written(strategy.span)));
        }
        if let StrategyKind::Reference(name, Some(_)) = &strategy.kind
            && let Some(Entry { kind: Kind::Rule(_), .. }) = self.entry(site, name.span)
        {
            return Box::new(Terminal::new(written(strategy.span)));
        }
        let mut parts: Vec<_> =
            strategy.parts().iter().map(|part| self.track(site, part, depth + 1)).collect();
        match &strategy.kind {
            StrategyKind::Succeed => Box::new(Empty),
            StrategyKind::Group(_) => row(parts),
            StrategyKind::Not(_) => titled(row(parts), "only if this cannot be done"),
            StrategyKind::Label(name, _) => titled(row(parts), format!("label {}", name.text)),
            StrategyKind::Fix(name, _) => titled(row(parts), format!("fix {}", name.text)),
            StrategyKind::Atomic(_) => titled(row(parts), "without interruption"),
            StrategyKind::Permute(_) => titled(Box::new(Choice::new(parts)), "all, in any order"),
            StrategyKind::Replicate(count, _) => Box::new(Repeat::new(
                row(parts),
                Comment::new(format!("{} times", written(count.span))),
            )),
            StrategyKind::Chain(Combinator::Sequence, _) => row(parts),
            StrategyKind::Chain(Combinator::Interleave, _) => {
                titled(Box::new(Choice::new(parts)), "all, interleaved")
            }
            StrategyKind::Chain(combinator, _) => {
                if *combinator != Combinator::Choice {
                    let word = if *combinator == Combinator::OrElse {
                        "else"
                    } else {
                        "or, not hinted first"
                    };
                    let others = parts.split_off(1).into_iter();
                    parts.extend(others.map(|part| {
                        Box::new(Sequence::new(vec![Box::new(Comment::new(word.into())), part]))
                            as Track
                    }));
                }
                Box::new(Choice::new(parts))
            }
            StrategyKind::Reference(name, _) => {
                self.reference(self.entry(site, name.span), &name.text, parts, depth)
            }
            _ => Box::new(Comment::new(written(strategy.span))),
        }
    }

    fn entry(&self, site: &Site, name: Span) -> Option<&'a Entry> {
        let Target::Global(home, key) =
            references(self.workspace, site).into_iter().find(|each| each.span == name)?.target
        else {
            return None;
        };
        self.workspace.entries(home, &key).first()
    }

    fn reference(
        &mut self,
        entry: Option<&Entry>,
        name: &str,
        arguments: Vec<Track>,
        depth: usize,
    ) -> Track {
        let is_prelude = entry.is_some_and(|entry| {
            *self.workspace.source(entry.site.file) == Source::Builtin("prelude")
        });
        let again =
            |arguments, words: &str| Repeat::new(row(arguments), Comment::new(words.into()));
        match (name, entry) {
            ("option", _) if is_prelude => Box::new(Optional::new(row(arguments))),
            ("many", _) if is_prelude => Box::new(Optional::new(again(arguments, "many"))),
            ("repeat", _) if is_prelude => {
                Box::new(Optional::new(again(arguments, "as long as possible")))
            }
            ("many1", _) if is_prelude => Box::new(again(arguments, "many")),
            ("repeat1", _) if is_prelude => Box::new(again(arguments, "as long as possible")),
            _ if !arguments.is_empty() => titled(row(arguments), name),
            (_, Some(Entry { kind: Kind::Rule(_), .. })) => Box::new(Terminal::new(name.into())),
            (_, Some(Entry { site, .. }))
                if !is_prelude && !self.opened.contains(&site.declaration.id) =>
            {
                self.opened.push(site.declaration.id);
                let body =
                    site.declaration.item.strategy().map(|body| self.track(site, body, depth + 1));
                titled(row(Vec::from_iter(body)), name)
            }
            _ => Box::new(NonTerminal::new(name.into())),
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::fixture;

    #[test]
    fn a_strategy_of_another_file_is_opened_up() {
        let files =
            crate::testing::project(&["strategy s = t", "rule Far: a => a\nstrategy t = Far"]);
        assert!(super::diagram(&files.workspace, files.file, "s", false).unwrap().contains("Far"));
    }

    #[test]
    fn the_picture_has_the_rules_and_labels_as_text() {
        let fixture = fixture(
            "rule R(k): a => k\nstrategy t = Mul <%> s <%> R(twice(it))\nstrategy s = label l (many(Add) <*> check(1 < 2) </> permute(t, Dist))",
        );
        let svg = super::diagram(&fixture.workspace, fixture.file, "s", false).unwrap();
        for text in [
            "label l",
            "R(twice(it))",
            "Add",
            "Mul",
            "all, interleaved",
            "all, in any order",
            "check(1 &lt; 2)",
        ] {
            assert!(svg.contains(text), "{text}");
        }
    }
}
