// One problem of each exercise beyond quadratics, typed on the page as a student would.

import assert from "node:assert/strict";
import { after, before, test } from "node:test";

import { enter, launchBrowser, PHONE, screenshot, startServer, strat, tone, visit } from "./support.js";

let server, browser;

before(async () => {
  [server, browser] = await Promise.all([startServer(strat, ["serve", "std", "--port", "0"]), launchBrowser()]);
});

after(() => Promise.all([browser?.close(), server?.stop()]));

// The problem, a known mistake, and the right steps.
const WORK = {
  polynomialEquation: ["2x^4 - 5 = 27", "2x^4 = 22", "x⁴ = 16", "x = ±2"],
  polynomialInequality: ["x^2 < 2x + 3", "x^2 - 2x + 3 < 0", "(x+1)(x-3) < 0", "-1 < x < 3"],
  simplifyFraction: ["2/a + 3/b", "5/(a+b)", "2b/(ab) + 3a/(ab)", "(3a + 2b)/(ab)"],
  rationalEquation: ["x^2/(x-1) = 1/(x-1)", "x^2 = -1", "x^2 = 1", "x = 1 or x = -1", "x = -1"],
  positiveExponents: ["3a^-2 * b^(1/2)", "1/(3a^2) * b^(1/2)", "3b^(1/2)/a^2", "3√(b)/a²"],
  exponentialEquation: ["3 * 2^(x+1) = 48", "6^(x+1) = 48", "2^(x+1) = 2^4", "x = 3"],
  logarithmicEquation: ["log(2, x) + log(2, x+6) = 4", "log(2, 2x+6) = 4", "log_2(x(x+6)) = 4", "x = 2 or x = -8", "x = 2"],
  radicalEquation: ["sqrt(x+6) = x", "x + 6 = x", "x + 6 = x²", "x = 3, x = -2", "x = 3"],
  simplifyRoot: ["sqrt(12) + sqrt(27)", "sqrt(39)", "2√3 + 3√3", "5√3"],
  absoluteValue: ["|2x - 1| < 5", "2x - 1 < 5", "-5 < 2x - 1 < 5", "(-2, 3)"],
  rearrange: ["solveFor(h, A = bh/2)", "h = A/(2b)", "2A = bh", "h = 2A/b"],
  dividePolynomial: ["(x^2 + 5x + 7)/(x + 2)", "x + 3", "x + (3x + 7)/(x + 2)", "x + 3 + 1/(x + 2)"],
  expandLogarithm: ["log(100x^2)", "log(100) * log(x^2)", "log 100 + log(x^2)", "2 + 2 log x"],
  condenseLogarithm: ["2ln(a) + ln(b)", "ln(a^2 + b)", "ln(a^2) + ln(b)", "ln(a^2 b)"],
  integrate: ["∫ x cos(x) dx", "x sin(x) + ∫ sin(x) dx", "x sin(x) - ∫ sin(x) dx", "x sin x + cos x + C"],
  substitution: ["y = x + 1; 2x + 3y = 8", "y = x + 1; 2x + 3x + 1 = 8", "y = x + 1; 2x + 3(x+1) = 8", "x = 1, y = 2"],
  elimination: ["x + y = 7; x - y = 3", "x + y = 7; 2x = 4", "x + y = 7; 2x = 10", "x = 5 and y = 2"],
  prove: ["p -> q ≡ ~q -> ~p", "q -> p ≡ ~q -> ~p", "¬p v q === ~q -> ~p", "~p or q ≡ q or ~p"],
  simplifySet: ["(A ∩ B)' ∩ A", "A' ∩ B' ∩ A", "(A' union B') inter A", "A ∩ Bᶜ"],
  normalOrder: ["(\\x.\\y.x y) y a", "(\\y.y y) a", "(\\z.y z) a", "y a"],
  applicativeOrder: ["(λx.x x) ((λy.y) b)", "(λx.x x) (λy.b)", "(λx.x x) b", "b b"],
};

for (const [exercise, [problem, mistake, ...steps]] of Object.entries(WORK)) {
  test(`a student works ${exercise}`, async () => {
    const page = await visit(browser, server.address, { exercise, problem }, PHONE);
    assert.equal(await tone(await enter(page, mistake)), "bad");
    for (const step of steps) {
      assert.equal(await page.getByText("Well done").count(), 0, step);
      assert.equal(await tone(await enter(page, step)), "good", step);
    }
    await page.getByText("Well done").waitFor();
    await screenshot(page, `library-${exercise}`);
  });
}
