//! Path feasibility by testing: whether the checks and moves on one way can all pass.
//!
//! What they ask is past analysis, and an error must be true. So where two of them may contradict
//! each other they are really run, on terms and environments made from what they mention. The way
//! counts only if one of those passes all.

use indexmap::IndexSet;
use strat_engine::{
    Budget, Cancel, Case, Exercise, Expr, Fields, Guard, Head, NameId, Node, NodeId, Pattern,
    Program, Rule, RuleId, Slot, Tutor,
};
use strat_syntax::ast::{Move, RuleKind};
use strat_syntax::{Deep, Operator, with_stack};

use super::effects::Cells;
use super::idle::Idle;
use super::subject::Subject;

const BUDGET: Budget = Budget { work: 3_000_000, steps: 1 };
/// Of the numbers and the patterns that are mentioned, and of the keys.
const MOST_MENTIONS: usize = 12;
const MOST_KEYS: usize = 3;
/// The focus starts this deep at most.
const DEEPEST: usize = 4;

/// The parts of the way that may contradict another part, or themselves, in their order.
pub(super) fn doubtful(subject: &Subject, way: &Idle) -> Vec<(NodeId, bool)> {
    let is_move = |node| subject.movement(node).is_some();
    let is_doubtful = |&&(node, holds): &&(NodeId, bool)| {
        let is_rival = |&(other, other_holds): &(NodeId, bool)| {
            // Moves that only follow each other fit in any term that is large enough.
            let are_moves = holds && other_holds && is_move(node) && is_move(other);
            let is_same = holds == other_holds && subject.same(node, other);
            !are_moves && !is_same && subject.reads(node).overlaps(subject.reads(other))
        };
        subject.reads(node) == Cells::NONE || way.trail.iter().any(is_rival)
    };
    way.trail.iter().filter(is_doubtful).copied().collect()
}

/// Whether some term, focus and environment pass the trail, which the engine itself searches for.
pub(super) fn has_witness(subject: &Subject, trail: &[(NodeId, bool)]) -> bool {
    let mut program = subject.lowered.program.clone();
    let mentioned = subject.reached(trail.iter().map(|part| part.0), |_| true);
    let mut mentioned: Vec<_> =
        mentioned.into_iter().map(|node| (node, &subject.graph[node])).collect();
    mentioned.sort_by_key(|each| each.0);
    let variable = node(Head::Variable(program.name("x")), []);
    let Mentions { numbers, shapes, keys } =
        Mentions::of(&program, mentioned.iter().map(|each| each.1), &variable);
    let atoms =
        [vec![variable.clone(), node(Head::Bool(true), []), node(Head::Bool(false), [])], numbers]
            .concat();
    let others = [
        node(Head::List, []),
        node(Head::Operator(Operator::Add), [variable.clone(), variable.clone()]),
    ];
    let focus = || Expr::Slot(Slot(0));
    let mut choices: Vec<Vec<Case>> = Vec::new();
    for key in keys {
        let set = |value: &Expr| giving(focus(), vec![Guard::Set(key, value.clone())]);
        choices
            .push([giving(focus(), Vec::new())].into_iter().chain(atoms.iter().map(set)).collect());
    }
    let results =
        |all: Vec<Expr>| all.into_iter().map(|result| giving(result, Vec::new())).collect();
    choices.push(results([atoms, shapes, others.into()].concat()));
    choices.push(results(surroundings(focus(), variable)));
    let setters = (program.rules.len() as u32..).take(choices.len());
    let minor = |cases| Rule::new("".into(), RuleKind::Minor, cases);
    program.rules.extend(choices.into_iter().map(minor));

    let graph = subject.graph.extended(|add| {
        let mut parts: Vec<_> = setters.map(|rule| add(Node::Rule(RuleId(rule)))).collect();
        let (stay, down) = (add(Node::Succeed), add(Node::Move(Move::Downs)));
        parts.extend([add(Node::Choice([stay, down].into())); DEEPEST]);
        for &(node, holds) in trail {
            let refuted = add(Node::Not(node));
            parts.push(match holds {
                true if subject.movement(node).is_some() => node,
                true => add(Node::Not(refuted)),
                false => refuted,
            });
        }
        parts.into_iter().rfold(stay, |rest, first| add(Node::Sequence([first, rest])))
    });
    let exercise = Exercise::new("".into(), program, graph, Fields::default());
    let mut tutor = Tutor::new(&exercise, BUDGET, Cancel::default());
    let state = tutor.parse("0").and_then(|term| tutor.start(term));
    state.and_then(|state| tutor.can_finish(&state)) == Ok(true)
}

/// What the rules and checks of a trail name.
struct Mentions {
    /// With their neighbours, and both signs.
    numbers: Vec<Expr>,
    /// Instances of the rules' patterns.
    shapes: Vec<Expr>,
    keys: Vec<NameId>,
}

impl Mentions {
    fn of<'n>(program: &Program, nodes: impl Iterator<Item = &'n Node>, variable: &Expr) -> Self {
        let (mut expressions, mut patterns) = (Vec::new(), Vec::new());
        for node in nodes {
            match node {
                Node::Check(query) | Node::DownTo(query) => {
                    expressions.extend(program.queries[query.index()].walk())
                }
                Node::Rule(rule) => {
                    expressions
                        .extend(program.rule(*rule).cases.iter().flat_map(Case::expressions));
                    patterns
                        .extend(program.rule(*rule).cases.iter().flat_map(|case| &case.patterns));
                }
                _ => {}
            }
        }
        expressions.extend(
            program
                .functions
                .iter()
                .flat_map(|function| &function.clauses)
                .flat_map(Case::expressions),
        );
        let (mut numbers, mut keys) = (IndexSet::from([0]), IndexSet::new());
        for expr in expressions {
            match expr {
                Expr::Number(number) => {
                    numbers.extend(i32::try_from(number.floor()).ok().map(i64::from))
                }
                Expr::Get(key, _) => drop(keys.insert(*key)),
                _ => {}
            }
        }
        let near = |number: i64| [number, number + 1, number - 1, -number - 1, 1 - number];
        let numbers: IndexSet<_> = numbers.into_iter().take(MOST_MENTIONS).flat_map(near).collect();
        let fillers = [variable.clone(), Expr::Number(2.into())];
        let instances = |pattern| fillers.each_ref().map(|filler| instance(pattern, filler));
        Self {
            numbers: numbers.into_iter().map(|number| Expr::Number(number.into())).collect(),
            shapes: patterns.into_iter().take(MOST_MENTIONS).flat_map(instances).collect(),
            keys: keys.into_iter().take(MOST_KEYS).collect(),
        }
    }
}

fn node(head: Head, parts: impl IntoIterator<Item = Expr>) -> Expr {
    Expr::Node(head, Deep::new(parts.into_iter().collect()))
}

/// A case for any term, which is its slot 0.
fn giving(result: Expr, guards: Vec<Guard>) -> Case {
    Case {
        patterns: vec![Pattern::Bind(Slot(0))],
        guards,
        result,
        names: vec!["it".into()],
        guesses: Vec::new(),
    }
}

fn instance(pattern: &Pattern, filler: &Expr) -> Expr {
    let all = |head, parts: &[Pattern]| {
        with_stack(|| node(head, parts.iter().map(|part| instance(part, filler))))
    };
    match pattern {
        Pattern::Any | Pattern::Bind(_) => filler.clone(),
        Pattern::Number(number) => Expr::Number(number.clone()),
        Pattern::Node(head, parts) => all(*head, parts),
        Pattern::Front(parts, _) => all(Head::List, parts),
    }
}

/// The term alone, among other terms, and at the bottom of a deep one.
fn surroundings(term: Expr, other: Expr) -> Vec<Expr> {
    let row = |outer: &Expr, inner: &Expr| node(Head::List, [outer, inner, outer].map(Expr::clone));
    let mixed = node(Head::List, [row(&term, &other), row(&other, &term), term.clone()]);
    let deep = (0..DEEPEST).fold(term.clone(), |part, _| node(Head::List, [part.clone(), part]));
    vec![term, mixed, deep]
}

#[cfg(test)]
mod tests {
    use crate::testing::check;

    #[test]
    fn a_way_whose_checks_contradict_each_other_is_never_taken() {
        check(
            "rule Number: t => t + 0 if isNumber(t)
             rule Other: t => t + 0 if ~isNumber(t)
             strategy same = until(~A, repeat(A))
             strategy wider = until(~A, try(B <|> A))
             strategy traversals = until(~somewhere(A), innermost(A <|> B))
             strategy sequence = until(~(A <*> B), try(A <*> B))
             strategy negated = while(check(it > 0), ~check(it > 0))
             strategy computed = while(check(get(n, 0) < 3), check(get(n, 0) >= 3))
             strategy kinds = while(check(isNumber(it)), check(isVariable(it)))
             strategy constant = repeat(check(1 > 2))
             strategy between = repeat(try(Number) <*> try(Other))
             strategy moves = while(~Down, Down <*> Up)
             strategy halfway = repeat(~(Down <*> A <*> Up) <*> Down <*> ~~A <*> Up)
             strategy noChildren = while(check(isNumber(it)), Down <*> Up)
             strategy below = repeat(Down <*> ~A <*> Up <*> Down <*> ~~A <*> Up)",
        );
    }

    #[test]
    fn checks_that_can_all_pass_do_not_excuse_it() {
        check(
            "strategy unrelated = until(~A, try(B)) //! left-recursion
             strategy narrower = until(~(A <|> B), try(A)) //! left-recursion
             strategy longer = until(~A, try(A <*> B)) //! left-recursion
             strategy range = while(check(it > 10), check(it < 20)) //! left-recursion
             strategy apart = while(check(get(n, 0) > 3), check(isNumber(it))) //! left-recursion
             strategy constant = repeat(check(1 < 2)) //! left-recursion
             strategy keyed = while(check(get(n, 0) > 3), check(get(n, 0) < 9)) //! left-recursion
             strategy rare = repeat(check(size(it) > 1000)) //! left-recursion
             strategy several = repeat(try(A) <*> all(try(B)) <*> try(somewhere(C))) //! left-recursion
             strategy elsewhere = repeat(~A <*> Down <*> ~~A <*> Up) //! left-recursion",
        );
    }
}
