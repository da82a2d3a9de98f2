//! Names, imports, and checking again after an edit.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use strat_analysis::{FileId, Memory, Namespace, Source, Workspace};
use strat_engine::Budget;
use strat_syntax::Span;

const OTHERS: [(&str, &str); 3] = [
    ("/lib.strat", "rule Shared: a + 0 => a\nsymbol pi\nstrategy maybe = option(Shared)"),
    ("/rival.strat", "rule Shared: a * 1 => a"),
    ("/back.strat", "import \"main.strat\""),
];

fn open(text: &str) -> (Workspace, FileId) {
    let mut workspace =
        Workspace::new(Memory(OTHERS.map(|(path, text)| (path.into(), text.into())).into()));
    let file = workspace.open(Source::Path("/main.strat".into()), text);
    workspace.settle(Budget { work: 20_000, steps: 20 });
    (workspace, file)
}

#[test]
fn each_mistake_gets_its_code_and_its_advice() {
    for (source, code, advice) in [
        ("strategy s = somewere(fail)", "unknown-name", "did you mean `somewhere`?"),
        ("strategy s = check(isnumber(it))", "unknown-name", "did you mean `isNumber`?"),
        ("sample dnf: p", "unknown-name", "import \"std/logic\""),
        ("strategy s = fail\nsample s: x(x + 1)", "unknown-name", "for a product write `x * (…)`"),
        ("rule A: a => a\nrule A: b => b", "duplicate-name", "join the cases"),
        ("rule Up: a => a", "duplicate-name", "already has a meaning"),
        ("strategy s = repeat", "wrong-argument-count", "write `repeat(…)`"),
        ("fn f(a) = a\nfn f(a, b) = a", "wrong-argument-count", "takes 1 argument"),
        ("rule A: base^n => bse", "unbound-variable", "did you mean `base`?"),
        ("rule A: a => a if b > 0 let b = 1", "unbound-variable", "`b` is not bound"),
        ("strategy s = check(t = 1)", "free-variable", "write `it`"),
        ("buggy rule B: a => a\nstrategy s = B", "buggy-rule-in-strategy", "`buggy` field"),
        ("fn f(a) = a\nrule A: f(a) => a", "wrong-kind", "only symbols"),
        ("rule A: {a + 1} => a", "misplaced-syntax", "cannot compute"),
        ("exercise e\n  ready: isNumber", "missing-field", "`strategy`"),
        ("import \"lib\"", "missing-import", "did you mean `lib.strat`?"),
        ("import \"std/logik\"", "missing-import", "did you mean `std/logic`?"),
        ("import \"back.strat\"", "cyclic-import", "leads back"),
        (
            "import \"lib.strat\"\nimport \"rival.strat\"\nstrategy s = Shared",
            "ambiguous-name",
            "two imports",
        ),
        ("import \"lib.strat\"\nstrategy s = repeat(maybe)", "left-recursion", "go round"),
        ("rule A: a => a\nstrategy s = fail\ntext A = \"x\"", "unused-rule", "never used"),
        ("strategy grow(s) = s <|> grow(s <*> s)", "limit", "grows with each call"),
    ] {
        let (workspace, file) = open(source);
        let found = workspace.diagnostics(file);
        assert!(
            found.len() == 1
                && found[0].code.name() == code
                && found[0].full_message().contains(advice),
            "{source}: {found:#?}"
        );
    }
}

#[test]
fn a_mistake_stops_only_what_depends_on_it() {
    let (workspace, file) =
        open("rule A: (a => a\nrule try: a => a\nstrategy broken = A\nstrategy fine = try");
    assert!(strat_analysis::compile(&workspace, file, "fine", None).is_ok());
    assert!(
        strat_analysis::compile(&workspace, file, "broken", None)
            .unwrap_err()
            .to_string()
            .contains("line 1 of main.strat")
    );
}

#[test]
fn an_edit_checks_again_only_what_depends_on_it() {
    let (mut workspace, file) =
        open("rule A: a => a\nrule B: b => b\nstrategy s = A\nstrategy t = s\nstrategy u = B\n");
    workspace.edit(file, Span::new(13, 14), "1");
    assert_eq!(workspace.refresh(), 3);
}

fn scraps(most: usize) -> impl Strategy<Value = String> {
    let scraps = [
        "\nrule A: a + 0 => a",
        "\nrule B: pi => x",
        "\nminor rule A: t => t",
        "\nsymbol x",
        "\nsymbol pi",
        "\nfn f(a) = g(a)",
        "\nfn g(a) = a",
        "\nstrategy s = A",
        "\nstrategy t = s",
        "\nstrategy s = repeat(t)",
        "\nstrategy try(p) = p",
        "\nexercise e\n strategy: t\n ready: f",
        "\nsample s: 1 + 0 => 1",
        "\nsample e: pi",
        "\nimport \"lib.strat\"",
        "\nimport \"back.strat\"",
        "\ntext l = \"x\"",
        "\n",
        " <|> A",
        " <*> try(Shared)",
        " |> label l (B)",
        " <*> maybe",
        "(",
        "x",
    ];
    prop::collection::vec(prop::sample::select(scraps.to_vec()), 0..most)
        .prop_map(|parts| parts.concat())
}

/// File ids differ between workspaces, so related places go by their spans and words.
fn findings(workspace: &Workspace, file: FileId) -> Vec<String> {
    let describe = |found: strat_analysis::Diagnostic| {
        let related: Vec<_> = found
            .related
            .iter()
            .map(|each| (workspace.source(each.file), each.span, &each.message))
            .collect();
        format!(
            "{:?} {:?} {} {related:?} {:?}",
            found.code,
            found.span,
            found.full_message(),
            found.fixes
        )
    };
    workspace.diagnostics(file).into_iter().map(describe).collect()
}

/// A chain that makes whatever uses it wait for a batch.
fn large() -> String {
    String::from_iter(
        (1..70).map(|index| format!("strategy p{index} = Shared <*> p{}\n", index + 1)),
    ) + "strategy p70 = Shared"
}

fn finish_batches(workspace: &mut Workspace) {
    workspace.refresh_quickly();
    while let Some(batch) = workspace.next_batch() {
        workspace.receive(batch.run());
        workspace.refresh_quickly();
    }
}

#[test]
fn a_batch_holds_up_only_the_files_that_it_bears_on() {
    let (mut workspace, main) = open("import \"lib.strat\"\nstrategy s = maybe");
    let other = workspace.open(Source::Path("/other.strat".into()), "strategy s = s");
    workspace.refresh_quickly();
    let library = workspace.find(&Source::Path("/lib.strat".into())).unwrap();
    workspace.edit(main, Span::new(99, 99), &format!(" <*> p1\n{}", large()));
    workspace.refresh_quickly();
    assert_eq!([main, library, other].map(|file| workspace.is_settled(file)), [false, true, true]);
    assert_eq!(workspace.diagnostics(other).len(), 1);
    let mentions = |name: &str| workspace.mentions(&(Namespace::Strategy, name.into())).len();
    assert_eq!([mentions("p7"), mentions("p"), mentions("nobody")], [2, 0, 0]);
    let elsewhere = workspace.preview([(other, Span::new(9, 10), "t")].into_iter());
    assert!(
        elsewhere.after.declarations.iter().all(|site| !site.declaration.text.contains("Shared"))
    );
    finish_batches(&mut workspace);
    assert!(workspace.is_settled(main) && workspace.is_settled(library));
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 100, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn edits_during_a_batch_give_the_diagnostics_of_a_fresh_open(start in scraps(12), edits in prop::collection::vec((0..300usize, 0..3u8, scraps(3)), 1..6)) {
        let tail = format!("\nimport \"lib.strat\"\nstrategy u = repeat(s) <*> t <*> p1\nstrategy v = repeat(u)\n{}", large());
        let (mut workspace, file) = open("");
        workspace.edit(file, Span::default(), &(start + &tail));
        let mut out = None;
        for (from, turn, new) in edits {
            workspace.refresh_quickly();
            out = out.or_else(|| workspace.next_batch());
            let text = workspace.document(file).rope().to_string();
            let from = from % (text.len() - tail.len() + 1);
            let start = text[..from].rfind('\n').unwrap_or(0);
            workspace.edit(file, Span::new(start, from), &new);
            match turn {
                0 => out.take().into_iter().for_each(|batch| workspace.receive(batch.run())),
                1 => _ = workspace.refresh(),
                _ => {}
            }
        }
        out.into_iter().for_each(|batch| workspace.receive(batch.run()));
        finish_batches(&mut workspace);
        workspace.settle(Budget { work: 20_000, steps: 20 });
        let (fresh, same) = open(&workspace.document(file).rope().to_string());
        prop_assert_eq!(findings(&workspace, file), findings(&fresh, same));
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 600, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn edits_give_the_diagnostics_of_a_fresh_open(start in scraps(12), edits in prop::collection::vec((0..300usize, 0..25usize, any::<bool>(), scraps(3)), 1..6)) {
        let (mut workspace, file) = open(&start);
        for (from, length, by_lines, new) in edits {
            let text = workspace.document(file).rope().to_string();
            let snap = |offset: usize| if by_lines { text[..offset].rfind('\n').unwrap_or(0) } else { offset };
            let from = from % (text.len() + 1);
            workspace.edit(file, Span::new(snap(from), snap((from + length).min(text.len()))), &new);
            workspace.settle(Budget { work: 20_000, steps: 20 });
            let (fresh, same) = open(&workspace.document(file).rope().to_string());
            prop_assert_eq!(findings(&workspace, file), findings(&fresh, same));
        }
    }
}
