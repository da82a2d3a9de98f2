// Derivations that are hard to print. Each case is the arguments of `strat run`, or a file's text.

const MODULES = ["logic", "fractions", "powers", "polynomials", "equations", "derivatives", "matrices"];
const SYMBOLS = "symbol d(x, e), sqrt(x), root(x, n), sin(x), f(x), area(x, y)";

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const range = (first, last) => times(last - first + 1, (index) => String.fromCodePoint(first + index));
const chunks = (all, size) => times(Math.ceil(all.length / size), (index) => all.slice(index * size, (index + 1) * size));
const sum = (count) => times(count, (index) => `${index + 2} * x^${index + 2}`).join(" + ");
const nested = (depth, wrap) => times(depth, () => 0).reduce(wrap, "x");
const matrix = (rows, columns, cell) => `[${times(rows, (row) => `[${times(columns, (column) => cell(row, column))}]`)}]`;

const showingTerms = (terms) => ({
  source: [SYMBOLS, "strategy show = succeed", ...terms.map((term) => `sample show: ${term}`)].join("\n"),
});

const showingTexts = (texts) => ({
  source: texts
    .map((text, index) => `rule R${index}: 1 => 2\ntext R${index} = "${text.replace(/["\\]/g, "\\$&")}"\nsample R${index}: 1`)
    .join("\n"),
});

const BLOCKS = [[0xa1, 0x24f], [0x300, 0x45f], [0x1e00, 0x1eff], [0x2010, 0x2027], [0x2030, 0x205e], [0x2070, 0x22ff],
  [0x27e0, 0x27ff], [0x5d0, 0x5d5], [0x4e00, 0x4e20], [0xfb00, 0xfb06], [0xff01, 0xff5e], [0x1d44e, 0x1d467], [0x1f600, 0x1f605]];
const CHARACTERS = BLOCKS.flatMap(([first, last]) => range(first, last)).filter((each) => !/[“”„\p{Cn}]/u.test(each));
const NAMES = CHARACTERS.filter((each) => /\p{XID_Continue}/u.test(each) && !/[\u00b7\u0387ⁿ]/u.test(each))
  .map((each) => (/\p{XID_Start}/u.test(each) ? each : `x${each}`));

export const TEXTS = [
  range(0x21, 0x7e).join(""),
  "50% of *$x$* costs $5 or $$6$$ \\ <b>bold</b> &amp; `code` _a_ ~~b~~ [c](d) ![e](f) x^2^ :smile: #1",
  "[first] \\end{list} \\input{nothing} % -- --- ''quoted'' ?` !` ^^41 www.example.org http://example.org",
  "Als α ≤ π en x₁² ≠ ½, dan is ∠A ≈ 90° — één ‘ideeën’ € ß ő ł ą þ « » x̄ v⃗ ℝ ∈ √2 ⇒ ж 字",
  "Multiply both sides by the least common multiple of the denominators. ".repeat(8).trim(),
  "W".repeat(200),
  "字".repeat(100),
  "⟺".repeat(60),
];

const PARTS = ["-3", "0.5", "x''", "x₁'", "x_1", "αβ", "-x", "x + 1", "2 * x", "1 / x", "x^2", "sqrt(x)", "root(x, 3)",
  "d(x, x + 1)", "sin(x)", "[x, 1]", "[[1, 2], [3, 4]]", "x < 1", "~p", "p -> q"];
const FORMS = ["-(#)", "~(#)", "y - (#)", "2 * (#)", "(#) * y", "(#) / y", "y / (#)", "(#)^2", "y^(#)", "sqrt(#)",
  "root(y, #)", "d(x, #)", "d(#, y)", "area(#, y)", "[[1, 2], [#, 4]]"];

const SIGNS = [..."∪∩∖∈⊆⊔∘∗⊕⊗≡⊢⊨↦⇒★♥☃#$%&@\\^_?;", "mod", "is in", "из", ":="];
const notations = SIGNS.map((sign, index) => `symbol s${index}(a, b)\nnotation s${index}(a, b): a "${sign === "^" ? "^^" : sign}" b`);
const DOMAIN = String.raw`symbol lam(x, b), app(f, a), compl(a), prime(a), set(a), count(a), choose(n, k), bar(a), Empty
notation lam(x, b): "λ" x "." b
notation app(f, a): f a
notation compl(a): a "ᶜ"
notation prime(a): a "'"
notation set(a): "{" a "}"
notation count(a): "⟦" a "⟧"
notation choose(n, k): n "choose" k
  latex: "\binom{" n "}{" k "}"
notation bar(a): "‾" a
  latex: "\overline" a
notation Empty: "∅"`;
const inDomain = (terms) => ({ source: [DOMAIN, ...notations, showingTerms(terms).source].join("\n") });

export const CASES = {
  ...Object.fromEntries(MODULES.flatMap((module) => [
    [module, { arguments: [`std/${module}`] }],
    [`${module}-nl`, { arguments: [`std/${module}`, "--language", "nl"] }],
  ])),
  minor: { arguments: ["examples/powers.strat", "--minor"] },
  steps: { source: "rule Count: n => {n + 1} if n < 60\nstrategy count = repeat(Count)\nsample count: 0" },
  stuck: {
    source: "rule Één_α: a + b => b + a if a ≤ b && ~(a = 0)\nrule B: [a, 2^b] => a\nrule A: x => 2 + 1\n"
      + "strategy s = A <*> (Één_α <|> B <|> fail)\nsample s: 1",
    arguments: ["--language", "nl"],
    status: 1,
  },
  texts: showingTexts(TEXTS),
  characters: showingTexts(chunks(CHARACTERS, 200).map((some) => some.join(" "))),
  names: showingTerms(chunks(NAMES, 100).map((some) => some.join(" + "))),
  pairs: showingTerms(FORMS.map((form) => `[${PARTS.map((part) => form.replace("#", part))}]`)),
  large: showingTerms([
    sum(40), `2 * (${sum(20)}) * y`, `(${sum(20)}) / (1/2 + x)`, `(${sum(20)})^2`, `2^(${sum(20)})`, `sqrt(${sum(20)})`,
    `d(x, ${sum(20)}) * y`, `[${times(80, (index) => index)}]`, times(90, (index) => "xyz"[index % 3]).join(" * "),
    "1234567890".repeat(30), `${"Wm".repeat(80)}'''`, `x${"'".repeat(150)}`, `${"~".repeat(100)}p`,
    nested(40, (inner) => `1 + 1 / (${inner})`), nested(40, (inner) => `1 / (${inner})`), nested(150, (inner) => `f(${inner})`),
    nested(60, (inner) => `2^(${inner})`), nested(60, (inner) => `(${inner})^2`), nested(40, (inner) => `sqrt(${inner})`),
  ]),
  notations: inDomain([
    ...SIGNS.map((_, index) => `s${index}(x, s${index}(1/2, y^2))`), "lam(x, app(app(f, x), lam(y, -y)))", "1 < x && x <= 3",
    "compl(compl(x^2))^2", "prime(compl(prime(Empty)))", "set(count(choose(n + 1, bar(k + 1))))", "x^c",
    nested(60, (inner) => `s0(${inner}, compl(y))`),
  ]),
  matrices: showingTerms([
    matrix(2, 11, (row, column) => row - column), matrix(3, 16, (row, column) => (row + column) % 10),
    matrix(3, 30, (row, column) => row * column), matrix(70, 2, (row, column) => row + column),
    matrix(4, 4, (row, column) => `${row - 2}/${column + 1}`),
  ]),
  // Every size up to and past the widest that stays in one piece.
  edges: showingTerms([
    (size) => `${"W".repeat(size)} / 2`, (size) => `${"M".repeat(size)}^${"8".repeat(size)}`, (size) => `${"88".repeat(size)} / 2`,
    (size) => `sqrt(${times(size, () => "W").join(" + ")})`, (size) => nested(size, (inner) => `sin(${inner} / 2)`),
    (size) => matrix(2, size, () => -1), (size) => `2^(${"88".repeat(size)})`, (size) => `[${times(size, () => "Ω'")}]`,
  ].flatMap((make) => times(32, (index) => `-(${make(index + 1)}) <-> q`))),
};
