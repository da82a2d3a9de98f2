//! What is printed is read back, whatever the notations are.

use rustc_hash::FxHashMap;
use strat_syntax::{Grouping, Operator};
use strat_term::{Dice, Head, Signature, Term, Terms, parse_number};

use super::output::{reading, spelled_out, written};
use super::read::Role;
use super::table::Brackets;
use super::tokens::Dialect;
use super::{Declared, Input, Level, Notation, Notations, Piece, Vocabulary, Writing, print};

/// Signs that stay apart from each other and from the operators.
#[rustfmt::skip]
const TAME: &[&str] = &["∪", "∩", "∘", "⊕", "⊗", "∖", "⊢", "∀", "∂", "λ", "⟦", "⟧", "⌊", "⌋", "★", "mod", "then"];

#[rustfmt::skip]
const WILD: &[&str] = &[
    "ᶜ", "⁻¹", "²", "'", "′", "_", ".", ",", ";", ":", ":=", "|", "||", "!", "?", "#", "@", "$", "%", "&", "\\", "{", "}",
    "(", ")", "[", "]", "<", ">", "<<", "=>", "-", "--", "+", "++", "*", "**", "^", "^c", "~", "→", "×", "·", "¬", "∧", "≤",
    "÷", "±", "√", "∅", "⊤", "π", "𝒫", "½", "u", "x", "d", "e", "or", "not", "sin", "is in", "0", "и", "если",
];

#[rustfmt::skip]
const LATEX: &[&str] = &[
    r"\cup", r"\cdot", r"\to", r"\lambda", r"\,", r"\;", r"\int", r"\,d", "^c", "^{-1}", "^", "_", "'", "|", r"\mid", ".", ",",
    r"\overline", r"\mathbb{R}", r"\mathrm{T}", r"\text{ if }", r"\operatorname{mod}", r"\bowtie", r"\unknown", "U", "0", "+", r"\{",
];

#[rustfmt::skip]
const LATEX_PAIRS: &[&[&str]] = &[
    &[r"\overline{", "}"], &[r"\left|", r"\right|"], &[r"\sqrt{", "}"], &[r"\left\{", r"\right\}"], &[r"\left(", r"\right)'"],
    &[r"\binom{", "}{", "}"], &[r"\frac{", "}{", "}"], &[r"\left\langle", ",", r"\right\rangle"], &["{", r"\choose", "}"],
];

const KNOWN: &[(&str, usize)] =
    &[("sqrt", 1), ("root", 2), ("log", 2), ("abs", 1), ("sin", 1), ("d", 2), ("pi", 0), ("f", 2)];
const VARIABLES: &[&str] = &["a", "b", "c", "x", "d", "u", "T", "U", "xy", "x₁", "α", "or", "sin"];

fn pick<T: Clone>(dice: &mut Dice, among: &[T]) -> T {
    dice.pick(among).unwrap()
}

fn form(dice: &mut Dice, arity: usize, signs: &[&str]) -> Vec<Piece> {
    let mut slots: Vec<_> = (0..arity).collect();
    slots.rotate_left(dice.below(4) as usize / 3 % arity.max(1));
    let is_side_by_side = arity == 2 && dice.below(8) == 0;
    let ends = dice.below(4);
    let mut pieces = Vec::new();
    for gap in 0..=arity {
        let has_sign = match gap {
            _ if is_side_by_side => false,
            0 => ends & 1 == 1 || arity == 0,
            _ if gap == arity => ends & 2 == 2 || arity == 1 && ends == 0,
            _ => true,
        };
        pieces.extend(has_sign.then(|| Piece::Sign(pick(dice, signs).into())));
        pieces.extend(slots.get(gap).map(|&index| Piece::Slot(index)));
    }
    pieces
}

fn latex_form(dice: &mut Dice, arity: usize) -> Vec<Piece> {
    let pair = pick(dice, LATEX_PAIRS);
    if pair.len() != arity + 1 {
        return form(dice, arity, LATEX);
    }
    let pieces = pair
        .iter()
        .enumerate()
        .flat_map(|(index, &sign)| [Piece::Sign(sign.into()), Piece::Slot(index)]);
    pieces.take(2 * arity + 1).collect()
}

fn notations(dice: &mut Dice, is_wild: bool) -> (Signature, Vocabulary) {
    let signs = if is_wild { [TAME, WILD].concat() } else { TAME.to_vec() };
    let mut symbols: FxHashMap<_, _> =
        KNOWN.iter().map(|&(name, arity)| (name.into(), arity)).collect();
    let mut declared = Vec::new();
    for number in 0..dice.below(7) {
        let (symbol, arity) = (format!("s{number}"), pick(dice, &[0, 1, 1, 2, 2, 2, 3]));
        let anchor = Level::of(pick(dice, Operator::ALL));
        let level = pick(
            dice,
            &[
                None,
                None,
                Some(anchor.clone()),
                Some(anchor.clone().tighter()),
                Some(anchor.looser()),
            ],
        );
        let latex = (is_wild && dice.below(3) == 0).then(|| latex_form(dice, arity));
        let forms = (0..=dice.below(2)).map(|_| form(dice, arity, &signs)).collect::<Vec<_>>();
        assert!(forms.iter().all(|form| Declared::flaw_in_text(form).is_none()));
        symbols.insert(symbol.as_str().into(), arity);
        declared.push(Declared {
            symbol: symbol.into(),
            forms,
            latex: latex.filter(|form| Declared::flaw_in_latex(form).is_none()),
            level,
            grouping: pick(
                dice,
                &[Grouping::Left, Grouping::Left, Grouping::Right, Grouping::Never],
            ),
            keeps_brackets: declared.len() % 3 == 1,
        });
    }
    (Signature::new(symbols.clone()), Vocabulary::new(symbols, declared))
}

fn term(dice: &mut Dice, terms: &mut Terms, table: &Notations, depth: u32) -> Term {
    let (head, arity) = match dice.below(if depth == 0 { 3 } else { 14 }) {
        0 => {
            return terms
                .number(parse_number(pick(dice, &["0", "1", "2", "-1", "0.5", "12"])).unwrap());
        }
        1 | 2 => {
            // A name that a text cannot have is no term of a request.
            let name = pick(dice, VARIABLES);
            let is_free = reading(terms, table, &format!("({name})"), Dialect::Text, Role::Term)
                .as_deref()
                == Some(name);
            return terms.variable(if is_free { name } else { "z" });
        }
        3 => {
            pick(dice, &[(Head::List, 0), (Head::List, 1), (Head::List, 2), (Head::Bool(true), 0)])
        }
        4 | 5 => {
            let (name, arity) = pick(dice, KNOWN);
            (Head::Symbol(terms.name(name)), arity)
        }
        6..=10 if !table.is_plain() => {
            let notation = pick(dice, table.declared());
            (Head::Symbol(terms.name(&notation.symbol)), notation.arity())
        }
        _ => {
            let operator = pick(dice, Operator::ALL);
            (operator.into(), operator.arity())
        }
    };
    let parts: Vec<_> = (0..arity).map(|_| term(dice, terms, table, depth - 1)).collect();
    terms.make(head, &parts)
}

fn described(table: &Notations) -> String {
    let line = |each: &Declared| format!("{}: {:?} {:?}\n", each.symbol, each.forms, each.latex);
    table.declared().iter().map(line).collect::<String>().replace("Sign", "").replace("Slot", "")
}

/// Gives the share of the terms that needed all their brackets.
fn assert_read_back(is_wild: bool, seeds: u64) -> f64 {
    let (mut count, mut fully_bracketed, mut kept, mut dropped) = (0, 0, 0, 0);
    let mut faults = std::collections::BTreeMap::new();
    for seed in 0..seeds {
        let dice = &mut Dice::new(seed);
        let (signature, vocabulary) = notations(dice, is_wild);
        kept += vocabulary.notations.declared().len();
        dropped += vocabulary.clashes.len();
        let (mut terms, table) = (Terms::new(&signature), &*vocabulary.notations);
        for _ in 0..25 {
            let whole = term(dice, &mut terms, table, 3);
            for (notation, dialect) in
                [(Notation::Text, Dialect::Text), (Notation::Latex(None), Dialect::Latex)]
            {
                let text = &print(&terms, table, whole, notation).unwrap();
                let writing = Writing { is_latex: dialect == Dialect::Latex, ..Writing::default() };
                let read = Input { text, table, writing }.term(&mut terms);
                if read != Ok(whole) && faults.len() < 12 {
                    let [meant, read] =
                        [Ok(whole), read].map(|each| each.map(|it| spelled_out(&terms, it)));
                    faults.entry(seed).or_insert_with(|| {
                        format!(
                            "seed {seed}: {text}\nis {meant:?}\nnot {read:?}\n{}\n",
                            described(table)
                        )
                    });
                }
                count += 1;
                fully_bracketed += u32::from(
                    written(&terms, table, whole, dialect, Brackets::Few).as_ref() != Some(text),
                );
            }
        }
    }
    assert!(faults.is_empty(), "{}", String::from_iter(faults.into_values()));
    assert!(kept > 2 * dropped, "only {kept} notations were tried, as {dropped} clashed");
    f64::from(fully_bracketed) / f64::from(count)
}

#[test]
fn ordinary_notations_are_read_back_and_seldom_need_all_brackets() {
    let share = assert_read_back(false, 150);
    assert!(share < 0.05, "{share}");
}

#[test]
fn any_notations_without_a_clash_are_read_back() {
    assert_read_back(true, 200);
}

#[test]
#[ignore = "takes minutes"]
fn many_more_notations_are_read_back() {
    assert_read_back(true, 6_000);
}

#[test]
fn every_form_is_read_as_its_symbol() {
    for seed in 0..300 {
        let (signature, vocabulary) = notations(&mut Dice::new(seed), true);
        for notation in vocabulary.notations.declared() {
            let arguments = &["(p)", "(q)", "(r)"][..notation.arity()];
            let call =
                format!("{}({})", notation.symbol, arguments.join(", ").replace(['(', ')'], ""));
            for form in &notation.forms {
                let words = form.iter().map(|piece| match piece {
                    Piece::Sign(sign) => sign.as_str(),
                    Piece::Slot(index) => arguments[*index],
                });
                let text = words.collect::<Vec<_>>().join(" ");
                let read = reading(
                    &Terms::new(&signature),
                    &vocabulary.notations,
                    &text,
                    Dialect::Text,
                    Role::Term,
                );
                assert_eq!(
                    read.as_deref(),
                    Some(call.trim_end_matches("()")),
                    "seed {seed}: {text}\n{}",
                    described(&vocabulary.notations)
                );
            }
        }
    }
}
