//! After any edits, in any files, and whenever batches and samples come back, the diagnostics and the
//! hints are those of a fresh check. And only what an edit bears on is done again.

use std::collections::BTreeMap;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use strat_analysis::{Batch, FileId, Memory, Source, Trial, Workspace};
use strat_engine::Budget;
use strat_syntax::{Span, tokens};

const BUDGET: Budget = Budget { work: 20_000, steps: 20 };
const NAMES: [&str; 4] = ["/low.strat", "/side.strat", "/middle.strat", "/top.strat"];
const START: [&str; 4] = [
    "symbol pi\nfn g(a) = a\nfn big(n) = n > 5\nrule A: a + 0 => g(a)\nrule B: n => {n - 1} if big(n)\nstrategy low = A\n",
    "rule A: a * 1 => a\nstrategy t = A <*> A\nsample t: x * 1\n",
    "import \"low.strat\"\nfn f(a) = g(a)\nstrategy s = A <|> B\nstrategy t = repeat(s)\nsample t: 1 + 0 => 1\n",
    "import \"middle.strat\"\nexercise e\n  strategy: t <*> check(f(it) = it)\nsample e: 7 => 5\nsample s: 2\n",
];
const LINES: [&str; 38] = [
    "import \"low.strat\"",
    "import \"side.strat\"",
    "import \"middle.strat\"",
    "import \"top.strat\"",
    "symbol g(a)",
    "symbol a",
    "symbol u(a, b)\nnotation u(a, b): a \"⊎\" b",
    "rule U: `a ⊎ b` => a",
    "fn g(a) = 0",
    "fn g(0) = 1",
    "fn g(a, b) = h(a)",
    "private fn g(a) = a",
    "fn f(a) = gg(a)",
    "fn big(n) = {n > 1}",
    "fn big(n) = false",
    "fn pi(x) = x",
    "rule A: a => a",
    "rule B: pi => x",
    "rule C: n => 1 if big(n)",
    "minor rule A: t => t if big(t)",
    "buggy rule B: a => 1",
    "strategy A = fail",
    "strategy s = A <*> B <|> A <*> A",
    "strategy s = option(A)",
    "strategy low = check(big(it)) <*> low",
    "strategy t = repeat(s) <*> label l (s)",
    "strategy v = label l (fail) <*> label m (A)",
    "strategy w = repeat(t) <*> p1",
    "private strategy t = B",
    "exercise e\n  strategy: s\n  cleanup: f",
    "sample s: 1 + 0 => 1",
    "sample t: 3+0 => 2 + 2",
    "sample f: 1 => 1",
    "sample e: pi",
    "attempt e: 7\n  then 6 is Expected B",
    "text A = \"\\(a) and \\(n)\"",
    "text l = \"x\"",
    "rule (",
];

#[derive(Debug, Clone)]
enum Action {
    /// Puts a line in place of this many.
    Lines(usize, &'static str),
    /// Puts something in front of a token.
    Type(&'static str),
    DropSpace,
    /// More declarations than a keystroke waits for, which make a large strategy.
    Paste,
    Reopen,
    SendBatch,
    ReceiveBatch,
    StartTrial,
    EndTrial,
}

fn actions() -> impl Strategy<Value = Vec<(usize, usize, Action)>> {
    let line = prop::sample::select(LINES.to_vec());
    let typed = prop::sample::select(vec![" ", "\n  ", " // why\n  ", "\n", "private ", "x", "("]);
    let action = prop_oneof![
        10 => (0..2usize, line).prop_map(|(count, line)| Action::Lines(count, line)),
        2 => Just(Action::Lines(1, "")),
        6 => typed.prop_map(Action::Type),
        2 => Just(Action::DropSpace),
        1 => Just(Action::Paste),
        1 => Just(Action::Reopen),
        4 => Just(Action::SendBatch),
        4 => Just(Action::ReceiveBatch),
        3 => Just(Action::StartTrial),
        3 => Just(Action::EndTrial),
    ];
    prop::collection::vec((0..NAMES.len(), 0..1000usize, action), 1..30)
}

fn opened(texts: [&str; 4]) -> (Workspace, [FileId; 4]) {
    let mut workspace = Workspace::new(Memory::default());
    let files = [0, 1, 2, 3].map(|n| workspace.open(Source::Path(NAMES[n].into()), texts[n]));
    workspace.settle(BUDGET);
    (workspace, files)
}

/// File ids differ between workspaces, so related places go by their sources.
fn findings(workspace: &Workspace, file: FileId) -> Vec<String> {
    let describe = |found: strat_analysis::Diagnostic| {
        let related =
            found.related.iter().map(|it| (workspace.source(it.file), it.span, &it.message));
        let (related, message) = (Vec::from_iter(related), found.full_message());
        format!("{:?} {:?} {message} {related:?} {:?}", found.code, found.span, found.fixes)
    };
    workspace.diagnostics(file).into_iter().map(describe).collect()
}

fn hints(workspace: &Workspace, file: FileId) -> Vec<(Option<Span>, String)> {
    let document = workspace.document(file);
    let sites = (0..document.declarations().len())
        .flat_map(|n| workspace.site_at(file, document.offset(n)));
    let hints =
        sites.filter_map(|site| workspace.outcome(&site)).flat_map(|outcome| outcome.hints());
    hints.map(|(site, text)| (workspace.locate(&site), text.into())).collect()
}

/// An editor, which learns of diagnostics only through the news.
struct Editor {
    workspace: Workspace,
    files: [FileId; 4],
    shown: BTreeMap<FileId, Vec<String>>,
    due: Vec<FileId>,
    batch: Option<Batch>,
    trial: Option<Trial>,
}

impl Editor {
    fn new() -> Self {
        let (workspace, files) = opened(START);
        Self { workspace, files, shown: BTreeMap::new(), due: Vec::new(), batch: None, trial: None }
    }

    fn text(&self, n: usize) -> String {
        self.workspace.document(self.files[n]).rope().to_string()
    }

    fn act(&mut self, n: usize, place: usize, action: &Action) {
        let (file, text) = (self.files[n], self.text(n));
        // Edits keep out of what was pasted, where they would do little.
        let own = &text[..text.find("strategy p1 ").unwrap_or(text.len())];
        let pick = |starts: &[usize]| starts.get(place % starts.len().max(1)).copied().unwrap_or(0);
        let at = |start| Span::new(start, start);
        match *action {
            Action::Lines(count, line) => {
                let ends = own.match_indices('\n').map(|(end, _)| end + 1);
                let start = pick(&Vec::from_iter([0].into_iter().chain(ends)));
                let length: usize =
                    own[start..].split_inclusive('\n').take(count).map(str::len).sum();
                self.workspace.edit(file, Span::new(start, start + length), &format!("{line}\n"));
            }
            Action::Type(typed) => {
                let start = pick(&Vec::from_iter(tokens(own).iter().map(|it| it.span.start)));
                self.workspace.edit(file, at(start), typed);
            }
            Action::DropSpace if own.contains(' ') => {
                let start = pick(&Vec::from_iter(own.match_indices(' ').map(|(start, _)| start)));
                self.workspace.edit(file, Span::new(start, start + 1), "");
            }
            Action::Paste if own.len() == text.len() => {
                let chain = (1..70).map(|k| format!("strategy p{k} = A <*> p{}\n", k + 1));
                let table = (0..140).map(|k| format!("fn k{k}(a) = g(a)\n"));
                let pasted = String::from_iter(chain.chain(table)) + "strategy p70 = s\n";
                self.workspace.edit(file, at(text.len()), &pasted);
            }
            Action::Paste | Action::DropSpace => {}
            Action::Reopen => {
                self.workspace.close(file);
                self.publish();
                self.files[n] = self.workspace.open(Source::Path(NAMES[n].into()), &text);
            }
            Action::SendBatch => {
                self.batch = self.batch.take().or_else(|| self.workspace.next_batch())
            }
            Action::ReceiveBatch => {
                self.batch.take().into_iter().for_each(|it| self.workspace.receive(it.run()))
            }
            Action::StartTrial => {
                self.trial = self.trial.take().or_else(|| self.workspace.next_trial())
            }
            Action::EndTrial => {
                self.trial.take().into_iter().for_each(|it| self.workspace.record(it.run(BUDGET)))
            }
        }
        self.publish();
    }

    fn publish(&mut self) {
        self.workspace.refresh_quickly();
        self.due.extend(self.workspace.take_news().diagnosed);
        for file in std::mem::take(&mut self.due).into_iter().filter(|&it| self.workspace.has(it)) {
            if self.workspace.is_settled(file) {
                self.shown.insert(file, findings(&self.workspace, file));
            } else if !self.due.contains(&file) {
                self.due.push(file);
            }
        }
    }

    /// Gives the number of samples that ran.
    fn finish(&mut self) -> usize {
        let mut count = 0;
        loop {
            for action in
                [Action::ReceiveBatch, Action::EndTrial, Action::SendBatch, Action::StartTrial]
            {
                self.act(0, 0, &action);
            }
            count += usize::from(self.trial.is_some());
            if self.batch.is_none() && self.trial.is_none() {
                return count;
            }
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 300, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn edits_across_files_give_the_results_of_a_fresh_check(actions in actions()) {
        let mut editor = Editor::new();
        actions.iter().for_each(|(n, place, action)| editor.act(*n, *place, action));
        editor.finish();
        let texts = [0, 1, 2, 3].map(|n| editor.text(n));
        let (fresh, same) = opened(texts.each_ref().map(String::as_str));
        for (file, same) in editor.files.into_iter().zip(same) {
            prop_assert_eq!(&editor.shown[&file], &findings(&fresh, same), "{:#?}", texts);
            prop_assert_eq!(hints(&editor.workspace, file), hints(&fresh, same), "{:#?}", texts);
        }
    }
}

/// How many declarations are checked again, and how many samples run, after an edit of `low.strat`.
fn work_after(old: &str, new: &str) -> (usize, usize) {
    let mut editor = Editor::new();
    let start = START[0].find(old).expect("it is in the file");
    editor.workspace.edit(editor.files[0], Span::new(start, start + old.len()), new);
    (editor.workspace.refresh(), editor.finish())
}

#[test]
fn a_change_spreads_only_as_far_as_its_effect() {
    assert_eq!(work_after("g(a) = a", "g(a) = // the same\n  a // again"), (0, 0));
    // The clause, and the exercise with a check, but no strategy in between.
    assert_eq!(work_after("g(a) = a", "g(a) = a if true").0, 4);
    // Not the strategy of `side.strat`, which has a rule of this name but does not see the file.
    assert_eq!(work_after("a + 0", "0 + a"), (5, 3));
}

#[test]
fn the_edited_file_goes_first() {
    let mut editor = Editor::new();
    let [low, side, middle, _] = editor.files;
    editor.workspace.edit(low, Span::new(999, 999), "rule A: a => a\n");
    editor.publish();
    assert_eq!([low, middle].map(|file| editor.workspace.is_settled(file)), [true, false]);

    let elsewhere = editor.workspace.next_trial().unwrap();
    editor.workspace.edit(side, Span::new(999, 999), "sample t: y\n");
    editor.publish();
    assert!(elsewhere.cancel.is_cancelled());
    assert_eq!(editor.workspace.next_trial().unwrap().run(BUDGET).file(), side);
    assert_eq!(editor.finish(), 3);
}
