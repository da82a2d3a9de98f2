//! The parser, the formatter and the encodings, through the crate's public face.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use strat_syntax::ast::{Expr, ExprKind, Item, Strategy as Tree, StrategyKind};
use strat_syntax::{Document, Kind, Span, format, parse_term, tokens};

fn bracketed(term: &Expr) -> String {
    match &term.kind {
        ExprKind::Number(text) | ExprKind::Name(text) => text.to_string(),
        ExprKind::Group(inner) => bracketed(inner),
        ExprKind::Prefix(operator, inner) => format!("({}{})", operator.symbol(), bracketed(inner)),
        ExprKind::Infix(operator, parts) => {
            format!("({}{}{})", bracketed(&parts[0]), operator.symbol(), bracketed(&parts[1]))
        }
        other => panic!("no brackets for {other:?}"),
    }
}

#[test]
fn terms_group_as_the_table_says() {
    for (text, expected) in [
        ("a - b - c * d", "((a-b)-(c*d))"),
        ("p -> q -> r <-> s", "((p->(q->r))<->s)"),
        ("¬a = b ∧ c ∨ d", "(((~(a=b))&&c)||d)"),
        ("-3^2", "(-(3^2))"),
        ("a^-2 * b^c^d", "((a^(-2))*(b^(c^d)))"),
        ("2x^2 + 3(x + 1)(x - 1)", "((2*(x^2))+((3*(x+1))*(x-1)))"),
        ("(a³·a⁴)²", "(((a^3)*(a^4))^2)"),
        ("x²y⁻¹", "((x^2)*(y^(-1)))"),
        ("a\u{387}b =\u{338} c", "((a*b)!=c)"),
        ("x<-3", "(x<(-3))"),
        ("cafe\u{301}\u{a0}+\u{200b}1", "(café+1)"),
    ] {
        assert_eq!(bracketed(&parse_term(text).unwrap()), expected, "{text}");
    }
}

#[test]
fn a_name_is_still_a_name_once_it_is_normalised() {
    let names = ('\0'..'\u{30000}').flat_map(|each| [each.to_string(), format!("a{each}")]);
    for name in names.filter(|name| strat_syntax::is_name(name)) {
        assert!(strat_syntax::is_name(&strat_syntax::normalised(&name)), "{name:?}");
    }
}

#[test]
fn combinators_group_as_the_table_says() {
    fn shape(tree: &Tree) -> String {
        match &tree.kind {
            StrategyKind::Reference(name, None) => name.text.to_string(),
            StrategyKind::Not(inner) => format!("~{}", shape(inner)),
            StrategyKind::Fix(name, body) => format!("fix {}.{}", name.text, shape(body)),
            StrategyKind::Chain(combinator, parts) => {
                format!("{combinator:?}({})", parts.iter().map(shape).collect::<Vec<_>>().join(" "))
            }
            other => panic!("no shape for {other:?}"),
        }
    }
    let document = Document::new("strategy s = ~A .*. B <|> C ▷ D </> E <%> μx. F <|> x <|> G");
    let Item::Strategy(definition) = &document.declarations()[0].item else { panic!() };
    assert_eq!(
        shape(&definition.body),
        "Interleave(Choice(Sequence(~A B) OrElse(C Prefer(D E))) fix x.Choice(F x G))"
    );
}

fn complaints(text: &str) -> Vec<String> {
    let document = Document::new(text);
    let errors = document.declarations().iter().flat_map(|declaration| &declaration.errors);
    errors
        .map(|error| format!("{}; {}", error.message, error.help.as_deref().unwrap_or("")))
        .collect()
}

#[test]
fn a_mistake_gets_one_message_that_says_what_to_write() {
    for (text, expected) in [
        ("sample s: 1/2x", "`1/2 * x` or `1/(2 * x)`"),
        ("sample s: 3a^2b", "`a^2 * b` or `a^(2 * b)`"),
        ("sample s: x => 0,5 + x", "`0.5`"),
        ("sample s: 1e3", "`1 * 10^3`"),
        ("sample s: a < b < c", "`a < b && b < c`"),
        ("sample s: a \\cdot b", "write `*`"),
        ("sample s: (a + b", "expected `)`"),
        ("text A = “Add.”", "straight quotes"),
        ("RULE A: a => b", "write `rule`"),
        ("rule A: a => b\nRule B: a => b", "write `rule`"),
        ("-- a note\nrule A: a => b", "write `//`"),
        ("rule A: a => b # a note", "write `//`"),
        ("rule A: a -> b", "expected `=>`"),
        ("strategy s = repeat A", "write `repeat(A)`"),
        ("strategy s = \\x -> A <*> x", "`fix x. …`"),
        ("strategy s = A <*>", "expected a strategy"),
        ("exercise e\n  stratgy: s\n  ready: f", "no field `stratgy`"),
        ("exercise e\n  strategy:\n  ready: f", "expected a strategy"),
        ("attempt e: a\n  then b is Wrong\n  then c", "`Expected`"),
    ] {
        let found = complaints(text);
        assert!(found.len() == 1 && found[0].contains(expected), "{text}: {found:?}");
    }
}

#[test]
fn limits_are_named() {
    let deep = |open: &str, count| format!("{}a{}", open.repeat(count), ")".repeat(count));
    assert!(parse_term(&deep("(", 10_000)).is_ok());
    assert!(parse_term(&deep("b * (", 10_000)).is_ok());
    assert!(parse_term("a + ".repeat(50_000).trim_end_matches("+ ")).is_ok());
    for (text, expected) in [
        (format!("sample s: {}", deep("(", 10_001)), "10000 levels"),
        (format!("strategy s = {}", deep("try(", 10_001)), "10000 levels"),
        (format!("sample s: {}", "9".repeat(10_001)), "10000 digits"),
        (format!("sample s: {}", "(".repeat(1_000_001)), "1000000 tokens"),
    ] {
        let found = complaints(&text);
        assert!(found.len() == 1 && found[0].contains(expected), "{found:?}");
    }
}

#[test]
fn an_edit_reparses_only_what_it_touches() {
    let mut document = Document::new("rule A: a => b\n/// Doc.\nrule B: (a => b\nrule C: a => b\n");
    let change = document.edit(Span::new(32, 33), "");
    assert_eq!((change.index, change.removed.len(), change.added.len()), (1, 1, 1));
    assert_eq!(change.added[0].doc(), "Doc.");
    assert!(change.removed[0].errors.len() == 1 && change.added[0].errors.is_empty());
}

fn formatted(text: &str) -> String {
    format(&Document::new(text)).concat()
}

#[test]
fn formatting_sets_spaces_and_indentation() {
    let messy = "\n\n  rule  A :a ^x*- 2x=>{x+1/2}   // why\n|f (a,[b , ..c])=>~ a\nif -a<0\n\n\n\nrule B:  (a\n\
                 strategy s=label l(fix x . A<*>\nx<|>try(\nB\n))\ntext pt-BR A=\"é\"";
    let neat = "rule A: a^x * -2x => {x + 1/2} // why\n  | f(a, [b, ..c]) => ~a\n    if -a < 0\n\nrule B:  (a\n\
                strategy s = label l (fix x. A <*>\n  x <|> try(\n    B\n  ))\ntext pt-BR A = \"é\"\n";
    assert_eq!(formatted(messy), neat);
    assert_eq!(formatted("fn f(a)=a\r\nfn g(a)=a"), "fn f(a) = a\r\nfn g(a) = a\r\n");
}

fn scraps(most: usize) -> impl Strategy<Value = String> {
    let scraps = [
        "\nrule A: a => b",
        "\nstrategy s = A",
        "\nexercise e\n strategy: A",
        "\nsample s: 2",
        "\nfn f(a)=a",
        "\n/// doc",
        " // note",
        "\n",
        "\r",
        "\r\n",
        " ",
        "\t",
        "rule",
        ":",
        "(",
        ")",
        "<*>B",
        "|>~B",
        "+1",
        "- -x",
        "^-2",
        "/2",
        "(a)",
        "x",
        "²",
        " if a",
        "| c => d",
        "é",
        "\"",
        "-",
        "*[a,..b]",
        "\n  ready: f",
    ];
    prop::collection::vec(prop::sample::select(scraps.to_vec()), 0..most)
        .prop_map(|parts| parts.concat())
}

fn summary(document: &Document) -> Vec<String> {
    let describe = |(index, declaration): (usize, &std::sync::Arc<strat_syntax::Declaration>)| {
        format!(
            "{} {:?} {:?} {:?}",
            document.offset(index),
            declaration.text,
            declaration.item,
            declaration.errors
        )
    };
    document.declarations().iter().enumerate().map(describe).collect()
}

/// The trees and the comments, without their places.
fn meaning(text: &str) -> (Vec<String>, Vec<String>) {
    let unplaced = |tree: String| {
        tree.split("Span {")
            .map(|part| part.split_once('}').map_or(part, |(_, rest)| rest).to_owned())
            .collect()
    };
    let document = Document::new(text);
    let items =
        document.declarations().iter().filter(|declaration| declaration.item != Item::Nothing);
    let comments = tokens(text).into_iter().filter(|token| token.kind == Kind::Comment);
    (
        items
            .map(|declaration| {
                unplaced(format!("Span {{}}{:?} {}", declaration.item, declaration.errors.len()))
            })
            .collect(),
        comments.map(|comment| text[comment.span.range()].trim_end().to_owned()).collect(),
    )
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 2000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn edits_give_the_tree_of_a_fresh_parse(
        start in scraps(12),
        edits in prop::collection::vec((0..200usize, 0..20usize, scraps(3)), 1..6),
    ) {
        let mut document = Document::new(&start);
        for (from, length, text) in edits {
            let from = from % (document.rope().len_bytes() + 1);
            document.edit(Span::new(from, from + length), &text);
            prop_assert_eq!(summary(&document), summary(&Document::new(&document.rope().to_string())));
        }
    }

    #[test]
    fn formatting_is_idempotent_and_keeps_meaning_and_comments(text in scraps(12)) {
        let once = formatted(&text);
        prop_assert_eq!(meaning(&once), meaning(&text));
        prop_assert_eq!(formatted(&once), once);
    }
}

/// A tree without its spans.
fn bare(item: &Item) -> String {
    let shown = format!("{item:?}");
    let mut pieces = shown.split("Span {");
    let first = pieces.next().into_iter();
    first.chain(pieces.map(|piece| piece.split_once('}').map_or(piece, |it| it.1))).collect()
}

#[test]
fn a_line_break_never_gives_a_declaration_another_meaning() {
    let library = std::fs::read_dir("../server/library/std").unwrap();
    let (mut kept, mut spoiled) = (0, 0);
    for text in library.map(|entry| std::fs::read_to_string(entry.unwrap().path()).unwrap()) {
        for declaration in Document::new(&text).declarations().iter().step_by(12) {
            let flat = declaration.plain(declaration.code());
            for token in tokens(&flat).into_iter().skip(1) {
                let mut document = Document::new(&declaration.text);
                let id = document.declarations()[0].id;
                let (before, after) = flat.split_at(token.span.start);
                document.edit(Span::new(0, usize::MAX), &format!("{before}\n  {after}"));
                match document.declarations() {
                    [only] if only.id == id => {
                        assert_eq!(bare(&only.item), bare(&declaration.item), "{}", only.text);
                        kept += 1;
                    }
                    _ => spoiled += 1,
                }
            }
        }
    }
    assert!(kept > 1000 && spoiled > 10, "{kept} {spoiled}");
}
