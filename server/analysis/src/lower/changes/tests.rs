use crate::testing::{check, diagnostics};

const BASE: &str = "
buggy rule Bug: a + b => a
buggy rule Slip: a + b => b
rule Scale(k): a => k * a
strategy twice(s) = s <*> s
strategy inner = label joining (repeat1(somewhere(A)))
exercise base
  strategy: inner <*> B <|> label spreading (C <*> Scale(2))
  buggy: Bug
";

#[test]
fn a_change_names_what_the_exercise_reaches() {
    check(&format!(
        "{BASE}exercise right extends base
  replace: Bug with Slip, B with inner
  without: spreading
  forbid: C
  hide: joining
exercise wrong extends right
  replace: twice with twice //! unused-change
  without: spreading, //! unused-change
    inner //! unused-change
  forbid: joining //! unused-change
  hide: Fold //! unused-change
  collapse: A //! unused-change
exercise misspelt extends base
  collapse: joinig //! unknown-name
strategy late = label brought (Fold <*> B)
exercise tooEarly extends base
  collapse: brought //! unused-change
  replace: B with late
"
    ));
}

#[test]
fn a_replacement_takes_the_same_arguments() {
    check(&format!(
        "{BASE}exercise e extends base
  replace: Scale with A, //! wrong-argument-count
    Scale with twice, //! wrong-kind
    A with Bug, //! wrong-kind
    A with base, //! wrong-kind
    A with A //! unused-change
"
    ));
}

#[test]
fn only_an_exercise_can_be_extended_and_not_in_a_circle() {
    check(&format!(
        "{BASE}exercise a extends b //! wrong-kind
exercise b extends a //! wrong-kind
exercise c extends a
exercise d extends d //! wrong-kind
exercise e extends inner //! wrong-kind
exercise f extends nothing //! unknown-name
exercise g
  strategy: A
  buggy: .., Bug //! misplaced-syntax
"
    ));
}

#[test]
fn a_new_fault_is_reported_at_the_change_that_causes_it() {
    check(&format!(
        "{BASE}strategy always = try(A)
exercise factored extends base
  without: Bug
  replace: C with A //! left-factor
exercise mended extends base
  replace: C with A
  collapse: spreading
exercise heir extends factored
  forbid: B
exercise fallback
  strategy: A |> label other (B)
exercise cutOff extends fallback
  replace: A with always //! unreachable-label
exercise onPurpose
  strategy: A <*> label rest (B) <|> C
  without: A
exercise oneStep
  strategy: label both (A <*> B) <|> A <*> C
  collapse: both
exercise ownFault extends base
  strategy: A <*> B <|> A <*> C //! left-factor
  without: Bug
rule Pad: t => t + 0
exercise padded
  strategy: A <*> label padding (Pad)
  hide: padding
exercise looping extends padded //! left-recursion
  strategy: many(label padding (Pad))
"
    ));
}

#[test]
fn the_report_points_into_the_strategy_that_the_change_breaks() {
    let source = "import \"std/equations\"
strategy always = try(Divide)
exercise e extends linear
  replace: Divide with always";
    let [found] = &diagnostics(source)[..] else { panic!() };
    assert_eq!(&source[found.span.range()], "Divide");
    assert!(
        found.message.starts_with("after this change, `repeat(balance)` can go round"),
        "{found:?}"
    );
    assert!(found.related.iter().any(|it| it.message.contains("without a major rule")));
}
