//! The grammar of declarations.

use std::sync::LazyLock;

use chumsky::prelude::*;

use super::assignment::assignment;
use super::basics::*;
use super::exercise::exercise;
use super::notation::notation;
use super::strategy::strategy;
use super::text::{text, translation};
use crate::Span;
use crate::ast::*;
use crate::lexer::Kind;
use crate::{Keyword, Role};

/// The parser for what follows `keyword`. Only the one that is needed is built.
pub(super) fn item<'a>(keyword: Option<Keyword>) -> Boxed<'a, 'a, Tokens<'a>, Item, Extra<'a>> {
    let marked = |kind| word(Keyword::Rule).or(missing("`rule`")).ignore_then(rule(kind));
    match keyword {
        Some(Keyword::Import) => {
            quoted("a path in quotes").map(|(path, _)| Item::Import(path)).boxed()
        }
        Some(Keyword::Symbol) => separated(symbol(), Kind::Comma).map(Item::Symbols).boxed(),
        Some(Keyword::Notation) => notation().map(Item::Notation).boxed(),
        Some(Keyword::Rule) => rule(RuleKind::Major).boxed(),
        Some(Keyword::Minor) => marked(RuleKind::Minor).boxed(),
        Some(Keyword::Buggy) => marked(RuleKind::Buggy).boxed(),
        Some(Keyword::Fn) => clause().boxed(),
        Some(Keyword::Predicate) => predicate().boxed(),
        Some(Keyword::Strategy) => definition().boxed(),
        Some(Keyword::Exercise) => exercise().boxed(),
        Some(Keyword::Generator) => generator().boxed(),
        Some(Keyword::Text) => text(guards()).boxed(),
        Some(Keyword::Translation) => translation().boxed(),
        Some(Keyword::Sample) => sample().boxed(),
        Some(Keyword::Attempt) => attempt().boxed(),
        Some(Keyword::Assignment) => assignment().boxed(),
        _ => rest("a declaration").to(Item::Nothing).boxed(),
    }
}

fn law<'a>() -> impl Grammar<'a, Option<Modulo>> {
    let of_a_chain = |word| Modulo::of(word).filter(|&law| law != Modulo::Sides);
    keyword(of_a_chain).map(Some).or(missing("`assoc` or `ac`").to(None))
}

fn symbol<'a>() -> impl Grammar<'a, Symbol> {
    let law = spanned(word(Keyword::Is).ignore_then(law())).map(|(law, span)| Some((law?, span)));
    group((name("a name for the symbol"), parameters(), law.or_not()))
        .map(|(name, parameters, law)| Symbol { name, parameters, law: law.flatten() })
}

fn guards<'a>() -> impl Grammar<'a, Vec<Guard>> {
    let key = || name("a key");
    let binding = group((
        binder(),
        word(Keyword::In).to(true).or(expect(EQUALS, "`=` or `in`").to(false)),
        term(),
    ));
    let kind = choice((
        word(Keyword::If).ignore_then(term()).map(GuardKind::If),
        word(Keyword::Let).ignore_then(binding).map(|(pattern, is_each, value)| {
            if is_each { GuardKind::Each(pattern, value) } else { GuardKind::Let(pattern, value) }
        }),
        word(Keyword::Set)
            .ignore_then(key())
            .then_ignore(equals())
            .then(term())
            .map(|(key, value)| GuardKind::Set(key, value)),
        word(Keyword::Unset).ignore_then(key()).map(GuardKind::Unset),
    ));
    spanned(kind).map(|(kind, span)| Guard { kind, span }).repeated().collect().boxed()
}

fn rule<'a>(kind: RuleKind) -> impl Grammar<'a, Item> {
    let modulo = word(Keyword::Modulo).ignore_then(
        keyword(Modulo::of).map(Some).or(missing("`assoc`, `ac` or `sides`").to(None)),
    );
    let guess = word(Keyword::Guess)
        .ignore_then(name("a parameter of the rule"))
        .then_ignore(word(Keyword::In).or(missing("`in`")))
        .then(term())
        .map(|(parameter, candidates)| Guess { parameter, candidates });
    let arrow = expect(Kind::Arrow, "`=>` and the rule's result");
    // Guards and guesses may stand in any order.
    let more = guess.then(guards()).repeated().collect::<Vec<_>>();
    let case = group((term(), arrow, term(), guards(), more)).map(
        |(pattern, _, result, mut guards, more)| {
            let (guesses, later): (Vec<_>, Vec<_>) = more.into_iter().unzip();
            guards.extend(later.into_iter().flatten());
            guards.shrink_to_fit();
            Case { pattern, result, guards, guesses }
        },
    );
    let always = || word(Keyword::Always).or_not();
    let heading = group((always(), modulo.or_not(), always()))
        .map(|(before, modulo, after)| (modulo.flatten(), before.or(after)));
    group((name("a name for the rule"), parameters(), heading, colon(), alternatives(case))).map(
        move |(name, parameters, (modulo, always), (), cases)| {
            Item::Rule(Rule { kind, name, parameters, modulo, always, cases })
        },
    )
}

fn clause<'a>() -> impl Grammar<'a, Item> {
    let patterns = bracketed(element()).or(missing("`(`").to(Vec::new()));
    group((name("a name for the function"), patterns, equals(), term(), guards())).map(
        |(name, patterns, (), result, mut guards)| {
            guards.shrink_to_fit();
            Item::Function(Clause { name, patterns, result, guards, is_predicate: false })
        },
    )
}

fn predicate<'a>() -> impl Grammar<'a, Item> {
    group((name("a name for the predicate"), bracketed(element()), guards())).map(
        |(name, patterns, guards)| {
            let span = Span::new(name.span.end, name.span.end);
            let result = Expr { kind: ExprKind::Bool(true), span };
            Item::Function(Clause { name, patterns, result, guards, is_predicate: true })
        },
    )
}

fn definition<'a>() -> impl Grammar<'a, Item> {
    group((name("a name for the strategy"), parameters(), equals(), strategy()))
        .map(|(name, parameters, (), body)| Item::Strategy(Definition { name, parameters, body }))
        .then_ignore(rest("a combinator such as `<*>` or `<|>`"))
}

fn generator<'a>() -> impl Grammar<'a, Item> {
    let difficulty = keyword(Difficulty::of);
    let count = scan(|reader, tokens| Some((reader.text(tokens[0].span).parse::<u32>().ok()?, 1)));
    let weight = word(Keyword::Weight).ignore_then(count).or_not();
    let heading =
        difficulty.repeated().collect::<Vec<_>>().then(weight).then_ignore(token(Kind::Colon));
    let production =
        group((heading.or_not(), term(), guards())).map(|(heading, result, guards)| {
            let (difficulties, weight) = heading.unwrap_or_default();
            Production { difficulties, weight, result, guards }
        });
    group((name("a name for the generator"), parameters(), colon(), alternatives(production))).map(
        |(name, parameters, (), productions)| {
            Item::Generator(Generator { name, parameters, productions })
        },
    )
}

fn sample<'a>() -> impl Grammar<'a, Item> {
    let expected = token(Kind::Arrow).ignore_then(term()).map(|term| (Some(term), None));
    let property = spanned(keyword(Property::of))
        .map(Some)
        .or(missing("`sound`, `solvable` or `robust`").to(None));
    let property = word(Keyword::Is).ignore_then(property).map(|property| (None, property));
    let none = token(Kind::Arrow).rewind().to(Vec::new());
    let terms = none.or(separated(element(), Kind::Comma));
    let claim = expected.or(property).or_not().map(Option::unwrap_or_default);
    group((name("a strategy, an exercise or a function"), colon(), terms, claim)).map(
        |(name, (), terms, (expected, property))| {
            Item::Sample(Sample { name, terms, expected, property })
        },
    )
}

fn attempt<'a>() -> impl Grammar<'a, Item> {
    static VERDICTS: LazyLock<String> =
        LazyLock::new(|| format!("one of {}", Role::Diagnosis.listed()));
    let verdict = spanned(keyword(Verdict::of)).map(Some).or(missing(&VERDICTS).to(None));
    let rule = || any_name().filter(|name| !Role::Submission.includes(&name.text));
    let claim = || word(Keyword::Claiming).ignore_then(rule());
    let rules =
        (claim().map(|claim| (None, Some(claim)))).or(rule().or_not().then(claim().or_not()));
    let diagnosis = word(Keyword::Is).ignore_then(verdict).then(rules).or_not();
    let typed = token(Kind::Quoted).rewind().ignore_then(quoted("a step"));
    let step = typed.map(|(text, _)| Submitted::Typed(text)).or(term().map(Submitted::Term));
    let submission = spanned(word(Keyword::Then).ignore_then(step).then(diagnosis)).map(
        |((step, diagnosis), span)| {
            let (diagnosis, (rule, claim)) = diagnosis.unwrap_or_default();
            Some(Submission { step, diagnosis, rule, claim, span })
        },
    );
    let submissions = recovering(
        submission,
        |reader, tokens| reader.has_role(tokens[0], Role::Submission),
        "`then`",
    );
    group((name("an exercise"), colon(), term(), submissions))
        .map(|(name, (), term, submissions)| Item::Attempt(Attempt { name, term, submissions }))
}
