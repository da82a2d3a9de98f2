//! A railroad picture of a strategy.

use railroad::{
    Choice, Comment, Diagram, Empty, LabeledBox, Node, NonTerminal, Optional, Repeat, Sequence,
    SimpleEnd, SimpleStart, Stack, Stylesheet, Terminal,
};
use strat_analysis::{
    Applied, Entry, FileId, Kind, Namespace, Site, Source, Target, Workspace, adaptation,
    references,
};
use strat_syntax::ast::{ChangeKind, Combinator, Item, Strategy, StrategyKind};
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
    let lineage = entry.map(|entry| workspace.lineage(&entry.site)).unwrap_or_default();
    let body =
        lineage.iter().rev().find_map(|site| Some((site, site.declaration.item.strategy()?)));
    let (entry, (site, body)) = entry
        .zip(body)
        .ok_or_else(|| format!("there is no strategy or exercise `{}`", excerpt(name)))?;
    let changes = adaptation(workspace, &entry.site).applied;
    let mut painter = Painter { workspace, opened: vec![site.declaration.id], parts: 0 };
    let track =
        painter.track(Scope { site, changes: &changes, is_hidden: false, call: None }, body, 0);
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

/// Where a part of a strategy stands.
#[derive(Clone, Copy)]
struct Scope<'s> {
    site: &'s Site,
    /// Those of the exercise that are made here.
    changes: &'s [Applied],
    is_hidden: bool,
    /// The arguments of the strategy that is drawn with them filled in, and where they stand.
    call: Option<(&'s [Strategy], &'s Scope<'s>)>,
}

impl Scope<'_> {
    /// The first change to what `entry` declares, and the same scope with the later changes only.
    fn change_to(&self, entry: &Entry) -> Option<(&Applied, Self)> {
        let is_it = |Applied { subject, .. }: &Applied| match entry.kind {
            Kind::Label => subject.kind == Kind::Label && subject.site.text() == entry.site.text(),
            _ => subject.site == entry.site,
        };
        let index = self.changes.iter().position(is_it)?;
        Some((&self.changes[index], Self { changes: &self.changes[index + 1..], ..*self }))
    }
}

fn left_out(name: &str) -> Track {
    Box::new(Comment::new(format!("never: {name} is left out")))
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
    fn track(&mut self, mut scope: Scope, strategy: &Strategy, depth: usize) -> Track {
        let site = scope.site;
        let written =
            |span: Span| excerpt(&site.declaration.plain(span)).replace(char::is_control, " ");
        self.parts += 1;
        if depth > DEEPEST || self.parts + strategy.parts().len() > MOST_PARTS {
            return Box::new(NonTerminal::new(written(strategy.span)));
        }
        match &strategy.kind {
            StrategyKind::Reference(name, _) => {
                return match self.entry(site, name.span) {
                    Some(entry) => {
                        let rest = written(strategy.span);
                        let arguments = rest.find('(').map_or("", |start| &rest[start..]);
                        self.usage(entry, (strategy.parts(), arguments), [scope; 2], depth)
                    }
                    None => self.variable(scope, &name.text, depth),
                };
            }
            StrategyKind::Label(name, _) => {
                let label = Entry { site: site.at(name.span), kind: Kind::Label, parameters: 0 };
                match scope.change_to(&label).map(|(change, _)| change.kind) {
                    Some(ChangeKind::Hide) => scope.is_hidden = true,
                    Some(ChangeKind::Collapse) => {
                        return Box::new(Terminal::new(name.text.to_string()));
                    }
                    Some(_) => return left_out(&name.text),
                    None => {}
                }
            }
            _ => {}
        }
        let mut parts: Vec<_> =
            strategy.parts().iter().map(|part| self.track(scope, part, depth + 1)).collect();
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

    /// A parameter, or the variable of a `fix`.
    fn variable(&mut self, scope: Scope, name: &str, depth: usize) -> Track {
        let argument = || {
            let (Item::Strategy(definition), (arguments, outer)) =
                (&scope.site.declaration.item, scope.call?)
            else {
                return None;
            };
            Some((
                arguments.get(definition.parameters.iter().position(|it| it.text == name)?)?,
                *outer,
            ))
        };
        match argument() {
            Some((argument, outer)) => {
                self.track(Scope { is_hidden: scope.is_hidden, ..outer }, argument, depth)
            }
            None => Box::new(NonTerminal::new(name.into())),
        }
    }

    /// A use of a rule or a strategy, with its arguments and their text. The changes of `inner` are
    /// made to it, and those of `outer` to the arguments.
    fn usage(
        &mut self,
        entry: &Entry,
        arguments @ (parts, written): (&[Strategy], &str),
        [outer, inner]: [Scope; 2],
        depth: usize,
    ) -> Track {
        let (site, name) = (&entry.site, entry.site.text());
        let is_hidden = match inner.change_to(entry) {
            Some((Applied { replacement: Some(new), .. }, later)) => {
                return self.usage(new, arguments, [outer, later], depth);
            }
            Some((Applied { kind: ChangeKind::Hide, .. }, _)) => true,
            Some(_) => return left_out(name),
            None => inner.is_hidden,
        };
        match entry.kind {
            Kind::Rule(_) if is_hidden => {
                return Box::new(Comment::new(format!("{name}{written}, unseen")));
            }
            Kind::Rule(_) => return Box::new(Terminal::new(format!("{name}{written}"))),
            _ => {}
        }
        let is_prelude = *self.workspace.source(site.file) == Source::Builtin("prelude");
        // One with arguments is opened only to show a change inside it.
        let is_opened = !is_prelude
            && !self.opened.contains(&site.declaration.id)
            && (parts.is_empty() || self.is_changed(Scope { site, ..inner }, &mut Vec::new()));
        if is_opened {
            self.opened.push(site.declaration.id);
            let scope = Scope { site, call: Some((parts, &outer)), ..inner };
            let body =
                site.declaration.item.strategy().map(|body| self.track(scope, body, depth + 1));
            return titled(row(Vec::from_iter(body)), name);
        }
        let arguments: Vec<_> =
            parts.iter().map(|part| self.track(outer, part, depth + 1)).collect();
        let again =
            |arguments, words: &str| Repeat::new(row(arguments), Comment::new(words.into()));
        match name {
            "option" if is_prelude => Box::new(Optional::new(row(arguments))),
            "many" if is_prelude => Box::new(Optional::new(again(arguments, "many"))),
            "repeat" if is_prelude => {
                Box::new(Optional::new(again(arguments, "as long as possible")))
            }
            "many1" if is_prelude => Box::new(again(arguments, "many")),
            "repeat1" if is_prelude => Box::new(again(arguments, "as long as possible")),
            _ if !arguments.is_empty() => titled(row(arguments), name),
            _ => Box::new(NonTerminal::new(name.into())),
        }
    }

    /// Whether a change is made in the strategy of `scope`, or in one that it uses.
    fn is_changed(&self, scope: Scope, seen: &mut Vec<strat_syntax::DeclarationId>) -> bool {
        if scope.changes.is_empty()
            || seen.len() > MOST_PARTS
            || seen.contains(&scope.site.declaration.id)
        {
            return false;
        }
        seen.push(scope.site.declaration.id);
        references(self.workspace, scope.site).into_iter().any(|reference| {
            let Target::Global(home, key) = reference.target else { return false };
            self.workspace.entries(home, &key).first().is_some_and(|entry| {
                scope.change_to(entry).is_some()
                    || entry.kind == Kind::Strategy
                        && self.is_changed(Scope { site: &entry.site, ..scope }, seen)
            })
        })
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
