// One problem of each exercise beyond quadratics, typed on the page as a student would.

import assert from "node:assert/strict";
import { after, before, test } from "node:test";

import { launchBrowser, screenshot, startServer, strat } from "./support.js";

let server, browser;

before(async () => {
  [server, browser] = await Promise.all([startServer(strat, ["serve", "std", "--port", "0"]), launchBrowser()]);
});

after(() => Promise.all([browser?.close(), server?.stop()]));

// The problem, a known mistake, and the right steps.
const WORK = {
  "polynomialEquation (std/higher)": ["2x^4 - 5 = 27", "2x^4 = 22", "x⁴ = 16", "x = ±2"],
  "polynomialInequality (std/higher)": ["x^2 < 2x + 3", "x^2 - 2x + 3 < 0", "(x+1)(x-3) < 0", "-1 < x < 3"],
  "simplifyFraction (std/rationals)": ["2/a + 3/b", "5/(a+b)", "2b/(ab) + 3a/(ab)", "(3a + 2b)/(ab)"],
  "rationalEquation (std/rationals)": ["x^2/(x-1) = 1/(x-1)", "x^2 = -1", "x^2 = 1", "x = 1 or x = -1", "x = -1"],
  "positiveExponents (std/exponents)": ["3a^-2 * b^(1/2)", "1/(3a^2) * b^(1/2)", "3b^(1/2)/a^2", "3√(b)/a²"],
  "exponentialEquation (std/exponents)": ["3 * 2^(x+1) = 48", "6^(x+1) = 48", "2^(x+1) = 2^4", "x = 3"],
  "logarithmicEquation (std/exponents)": ["log(2, x) + log(2, x+6) = 4", "log(2, 2x+6) = 4", "log_2(x(x+6)) = 4", "x = 2 or x = -8", "x = 2"],
  "radicalEquation (std/radicals)": ["sqrt(x+6) = x", "x + 6 = x", "x + 6 = x²", "x = 3, x = -2", "x = 3"],
  "simplifyRoot (std/radicals)": ["sqrt(12) + sqrt(27)", "sqrt(39)", "2√3 + 3√3", "5√3"],
  "absoluteValue (std/absolute)": ["|2x - 1| < 5", "2x - 1 < 5", "-5 < 2x - 1 < 5", "(-2, 3)"],
  "rearrange (std/equations)": ["solveFor(h, A = bh/2)", "h = A/(2b)", "2A = bh", "h = 2A/b"],
  "dividePolynomial (std/polynomials)": ["(x^2 + 5x + 7)/(x + 2)", "x + 3", "x + (3x + 7)/(x + 2)", "x + 3 + 1/(x + 2)"],
  "expandLogarithm (std/logarithms)": ["log(100x^2)", "log(100) * log(x^2)", "log 100 + log(x^2)", "2 + 2 log x"],
  "condenseLogarithm (std/logarithms)": ["2ln(a) + ln(b)", "ln(a^2 + b)", "ln(a^2) + ln(b)", "ln(a^2 b)"],
  "integrate (std/integrals)": ["∫ x cos(x) dx", "x sin(x) + ∫ sin(x) dx", "x sin(x) - ∫ sin(x) dx", "x sin x + cos x + C"],
  "substitution (std/systems)": ["y = x + 1; 2x + 3y = 8", "y = x + 1; 2x + 3x + 1 = 8", "y = x + 1; 2x + 3(x+1) = 8", "x = 1, y = 2"],
  "elimination (std/systems)": ["x + y = 7; x - y = 3", "x + y = 7; 2x = 4", "x + y = 7; 2x = 10", "x = 5 and y = 2"],
  "prove (std/proofs)": ["p -> q ≡ ~q -> ~p", "q -> p ≡ ~q -> ~p", "¬p v q === ~q -> ~p", "~p or q ≡ q or ~p"],
  "simplifySet (std/sets)": ["(A ∩ B)' ∩ A", "A' ∩ B' ∩ A", "(A' union B') inter A", "A ∩ Bᶜ"],
  "normalOrder (std/lambda)": ["(\\x.\\y.x y) y a", "(\\y.y y) a", "(\\z.y z) a", "y a"],
  "applicativeOrder (std/lambda)": ["(λx.x x) ((λy.y) b)", "(λx.x x) (λy.b)", "(λx.x x) b", "b b"],
};

for (const [exercise, [problem, mistake, ...steps]] of Object.entries(WORK)) {
  test(`a student works ${exercise}`, async () => {
    const page = await browser.newPage({ viewport: { width: 760, height: 800 } });
    page.setDefaultTimeout(10_000);
    await page.goto(server.address);
    await page.locator("#exercise").selectOption({ label: exercise });
    const enter = async (field, text, lines) => {
      await page.getByLabel(field).fill(text);
      await page.keyboard.press("Enter");
      await page.locator("#lines li").nth(lines).waitFor();
      return page.locator("#lines li").nth(lines).getAttribute("class");
    };
    await enter("Or type a term", problem, 0);
    assert.equal(await enter("Your next step", mistake, 1), "bad");
    for (const [index, step] of steps.entries()) {
      assert.equal(await page.getByText("Well done").count(), 0, step);
      assert.equal(await enter("Your next step", step, index + 2), "good", step);
    }
    await page.getByText("Well done").waitFor();
    await screenshot(page, `library-${exercise.split(" ")[0]}`);
    await page.close();
  });
}
