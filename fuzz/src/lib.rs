//! What the fuzz targets share.

use strat_analysis::{Compiled, FileId, Memory, Source, Workspace};
use strat_engine::Budget;

pub const BUDGET: Budget = Budget { work: 50_000, steps: 50 };

pub fn open(text: &str) -> (Workspace, FileId) {
    let mut workspace = Workspace::new(Memory::default());
    let file = workspace.open(Source::Path("/fuzz.strat".into()), text);
    (workspace, file)
}

/// An exercise with symbols, an environment, labels and interleaving.
pub fn exercise() -> Compiled {
    let source = "symbol pi, sqrt(x), root(x, n), d(x, e)
        rule A: a * b => b + a set k = a
        rule B: a + b => get(k, {a + b})
        fn same(s, t) = sameValue(s, t) if sameValue(s, t)
        fn same(s, t) = sameSolutions(s, t) if sameSolutions(s, t)
        fn same(s, t) = sameTruthTable(s, t)
        exercise e
          strategy: label l (atomic(somewhere(A) <*> try(B)) <%> repeat(bottomUp(B)) </> innermost(A))
          equivalence: same
          similarity: sameUpToOrder";
    let (workspace, file) = open(source);
    strat_analysis::compile(&workspace, file, "e", None).expect("the source above is right")
}
