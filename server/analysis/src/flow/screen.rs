//! Clearing many large strategies at once, by summaries of their parts.
//!
//! Each is analysed with all that it uses, so a chain of them would take time in the square of its
//! length. Here they share one graph, in which each part is summed up once. That reports nothing:
//! it only shows which declarations need no analysis of their own.

use indexmap::IndexSet;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;
use rustc_hash::{FxBuildHasher, FxHashSet};
use strat_engine::{Form, FormId, Graph, Node, NodeId};
use strat_syntax::DeclarationId;
use strat_syntax::ast::{Combinator, Item};

use super::abstract_run::AbstractRun;
use super::firsts::FUEL;
use super::idle::idle_ends;
use super::knowledge::Facts;
use super::lowered::{Lowered, Root};
use super::subject::{MOST_NODES, Subject};
use super::{left_factor, levels, unreachable_label};
use crate::lower::Lowerer;
use crate::{Index, Site};

/// The fuel that each node adds, which is enough for the longest summary.
const FUEL_PER_NODE: usize = 1000;

/// Those of `sites` about which the three analyses have nothing to say. It may leave out any.
pub(crate) fn screen(index: &Index, sites: &[Site]) -> FxHashSet<DeclarationId> {
    cleared(index, sites).unwrap_or_default()
}

fn cleared(index: &Index, sites: &[Site]) -> Option<FxHashSet<DeclarationId>> {
    let first = sites.first()?;
    let (lowered, all) = lower_together(index, sites);
    let graph = callers_first(&Graph::compile(&lowered.strategies, all).ok()?);
    let subject = Subject::new(&lowered, graph, first.declaration.id).taken_as_undisturbed();
    let (is_faulty, doubted) = (faults(&subject)?, doubted_labels(&subject));
    // A fault behind a call without arguments is that strategy's own.
    let may_be_blamed = subject.graph.solve(false, |id, known| {
        let is_closed =
            matches!(subject.form(id), Form::Call(_, arguments) if arguments.is_empty());
        let mut parts = subject.graph[id].parts().iter();
        is_faulty[id.index()] || !is_closed && parts.any(|part| known[part.index()])
    });
    let cleared = subject.graph[Graph::ROOT].parts().iter().filter_map(|&root| {
        let declaration = subject.site(root).declaration.id;
        let mut own = subject.graph[root].parts().iter().chain([&root]);
        (!own.any(|node| may_be_blamed[node.index()]) && !doubted.contains(&declaration))
            .then_some(declaration)
    });
    Some(cleared.collect())
}

/// Also gives a choice between them all.
fn lower_together(index: &Index, sites: &[Site]) -> (Lowered, FormId) {
    let mut lowerer = Lowerer::new(index, &sites[0]);
    lowerer.fall_silent();
    // All bodies come before all that they use, so that none is lowered twice.
    let root = |site: &Site| {
        lowerer.enter(site);
        let body = match &site.declaration.item {
            Item::Strategy(definition) => lowerer.definition(definition),
            Item::Exercise(exercise) if !exercise.is_adapted() => lowerer.exercise(exercise).0,
            _ => return None,
        };
        Root::of(&mut lowerer, site, body)
    };
    let roots: Vec<_> = sites.iter().filter_map(root).collect();
    // What uses a declaration with an error gets no report, so it may as well be cleared.
    let (mut lowered, _) = Lowered::new(lowerer, sites[0].file);
    let roots = roots.iter().map(|root| root.form(&lowered)).collect();
    lowered.forms.push(sites[0].clone());
    let all = lowered.strategies.add(Form::Chain(Combinator::Choice, roots));
    (lowered, all)
}

/// For each node, a number for the cycles that it is on. These strongly connected components are in topological order: a node comes after its parts.
fn components(graph: &Graph) -> Vec<usize> {
    let edges = graph.ids().flat_map(|id| graph[id].parts().iter().map(move |part| (id.0, part.0)));
    let mut numbers = vec![0; graph.ids().len()];
    for (number, nodes) in kosaraju_scc(&DiGraph::<(), ()>::from_edges(edges)).iter().enumerate() {
        nodes.iter().for_each(|node| numbers[node.index()] = number);
    }
    numbers
}

/// Facts are solved from the highest number down, which takes one round if callers come first.
fn callers_first(graph: &Graph) -> Graph {
    let (components, mut roots) = (components(graph), graph[Graph::ROOT].parts().to_vec());
    let body = |root: &NodeId| *graph[*root].parts().first().unwrap_or(root);
    roots.sort_by_key(|root| std::cmp::Reverse(components[body(root).index()]));
    graph.extended(|add| add(Node::Choice(roots.into())))
}

/// For each node, whether a left recursion or a left factor may be there. `None` if any may.
fn faults(subject: &Subject) -> Option<Vec<bool>> {
    let components = components(&subject.graph);
    let component = |node: NodeId| components[node.index()];
    let heads = levels::suspects(subject, &idle_ends(subject), |head, node| {
        component(head) == component(node)
    });
    let recursions: FxHashSet<_> = heads.into_iter().map(component).collect();
    let mut is_faulty: Vec<_> = components.iter().map(|each| recursions.contains(each)).collect();
    let mut fuel = FUEL + FUEL_PER_NODE * components.len();
    left_factor::suspects(subject, &mut fuel)
        .into_iter()
        .for_each(|node| is_faulty[node.index()] = true);
    (fuel > 0).then_some(is_faulty)
}

/// The declarations with a label that is not sure to be passed.
fn doubted_labels(subject: &Subject) -> FxHashSet<DeclarationId> {
    let Lowered { strategies, forms, .. } = subject.lowered;
    let labels: Vec<_> = (0..forms.len())
        .filter(|&form| matches!(strategies.forms[form], Form::Label(..)))
        .collect();
    if labels.is_empty() {
        return FxHashSet::default();
    }
    let mut run = AbstractRun::new(subject);
    let can =
        run.run(Graph::ROOT, Facts::default()).map(|_| unreachable_label::abilities(subject, &run));
    // By itself, a smaller strategy is analysed more closely than this graph can be.
    let roots = subject.graph[Graph::ROOT].parts().iter();
    let large: FxHashSet<_> = roots
        .filter(|&&root| is_large(&subject.graph, root))
        .map(|&root| subject.site(root).declaration.id)
        .collect();
    let is_doubted = |&form: &usize| {
        let declaration = &forms[form].declaration;
        // Where there are parameters, a caller's arguments may be what lets a run through.
        matches!(&declaration.item, Item::Strategy(definition) if !definition.parameters.is_empty())
            || !large.contains(&declaration.id)
            || can.as_ref().is_none_or(|can| !can[form].0)
    };
    labels.into_iter().filter(is_doubted).map(|form| forms[form].declaration.id).collect()
}

fn is_large(graph: &Graph, root: NodeId) -> bool {
    let mut reached = IndexSet::with_capacity_and_hasher(MOST_NODES, FxBuildHasher);
    reached.insert(root);
    for next in 0..MOST_NODES {
        let Some(&node) = reached.get_index(next) else { return false };
        reached.extend(graph[node].parts());
    }
    reached.len() > MOST_NODES
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::sample::select;
    use proptest::test_runner::{RngSeed, TestRunner};

    use rustc_hash::FxHashMap;

    use super::*;
    use crate::check::check_all;
    use crate::testing::opened;

    /// For each strategy named `s…`, whether it is cleared, and whether it has a finding by itself.
    fn screened(source: &str) -> Vec<(bool, bool)> {
        let (workspace, file) = opened(source);
        let all = workspace.document(file).declarations().iter();
        let sites = all.filter(|each| each.text.starts_with("strategy s"));
        let sites: Vec<_> = sites.filter_map(|each| workspace.site_of((file, each.id))).collect();
        let cleared = screen(&workspace, &sites);
        let outcome = |site: &Site| {
            (
                cleared.contains(&site.declaration.id),
                !check_all(&workspace, std::slice::from_ref(site), &Default::default())[0]
                    .diagnostics
                    .is_empty(),
            )
        };
        sites.iter().map(outcome).collect()
    }

    fn chain(first: &str, link: &str, length: usize) -> String {
        let links = (1..length).map(|index| {
            format!("strategy s{index} = {}\n", link.replace("NEXT", &format!("s{}", index - 1)))
        });
        format!("strategy s0 = {first}\n{}", String::from_iter(links))
    }

    #[test]
    fn a_chain_is_cleared_but_for_the_link_at_fault() {
        for link in
            ["A <*> NEXT", "NEXT <*> A", "B <|> A <*> NEXT", "label l (repeat(B)) <*> C <*> NEXT"]
        {
            assert_eq!(
                screened(&chain("replicate(1000, A)", link, 70)),
                [(true, false); 70],
                "{link}"
            );
            for fault in ["A <*> B <|> A <*> C", "C <|> (fix x. x <*> A)", "try(A) |> label l (B)"]
            {
                let found =
                    screened(&chain(&format!("({fault}) <*> replicate(1000, C)"), link, 70));
                assert!(
                    found[0] == (false, true) && found[2..] == [(true, false); 68],
                    "{fault} {link}"
                );
            }
        }
    }

    #[test]
    fn no_strategy_with_a_finding_is_cleared() {
        let leaves = "A B C Fold Count Up Down Right succeed s0 s1 s2 s3 check(get(n,0)<3)";
        let shapes = [
            "(S <*> T)",
            "(S <*> T)",
            "(S <|> T)",
            "(S |> T)",
            "(S <%> T)",
            "label l (S)",
            "~S",
            "repeat(S)",
            "option(S)",
            "somewhere(S)",
            "either(S, T)",
            "atomic(S)",
        ];
        let body = select(Vec::from_iter(leaves.split(' ').map(String::from))).prop_recursive(
            3,
            6,
            2,
            move |inner| {
                (select(shapes.to_vec()), inner.clone(), inner).prop_map(|(shape, left, right)| {
                    shape.replace('T', "\0").replace('S', &left).replace('\0', &right)
                })
            },
        );
        let config = ProptestConfig {
            cases: 400,
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        };
        let counts = std::cell::RefCell::new(FxHashMap::<_, usize>::default());
        let outcome = TestRunner::new(config).run(&prop::collection::vec(body, 4), |bodies| {
            let declared =
                bodies.iter().zip(0..).map(|(body, index)| format!("strategy s{index} = {body}\n"));
            // The labels of a large strategy are judged otherwise than those of a small one.
            let padding =
                format!("strategy padding = replicate({}, C)\n", [1, 1000][bodies[0].len() % 2]);
            let source = format!(
                "{}strategy either(s, t) = s <*> B <|> t <*> C\n{padding}",
                String::from_iter(
                    declared.map(|line| line.replace('\n', " <|> fail <*> padding\n"))
                )
            );
            for outcome in screened(&source) {
                prop_assert_ne!(outcome, (true, true));
                *counts.borrow_mut().entry(outcome).or_default() += 1;
            }
            Ok(())
        });
        let counts = counts.into_inner();
        assert!(
            outcome.is_ok() && counts[&(true, false)] > 400 && counts[&(false, true)] > 200,
            "{outcome:?} {counts:?}"
        );
    }
}
