// What the page itself says. The phrases of each language come with the list of exercises.

/** @type {Record<string, Texts>} */
let phrases = {};
let chosen = "en";

export const language = () => chosen;

/** Empty until the phrases have come. */
export const say = (/** @type {string} */ phrase) => phrases[chosen]?.[phrase] ?? "";

/** The first of the words that a phrase such as `or` lists. */
export const wordFor = (/** @type {string} */ phrase) => say(phrase).replace(/,.*/, "").trim();

/**
 * An author's text in the student's language, or else as a request would fall back.
 * @param {Texts} texts
 */
export function translated(texts) {
  return texts[chosen] ?? texts[chosen.replace(/-.*/, "")] ?? texts["default"] ?? texts["en"] ?? Object.values(texts)[0];
}

export const percent = (/** @type {number} */ share) => `${Math.round(100 * share)}%`;

/**
 * Takes the phrases in, and gives each language with its own name for itself.
 * @param {typeof phrases} given
 * @returns {[string, string][]}
 */
export function learn(given) {
  phrases = given;
  return Object.entries(given).map(([tag, { languageName = tag }]) => {
    const isUnnamed = tag !== "en" && languageName === given["en"]?.["languageName"];
    return [tag, isUnnamed ? tag : languageName];
  });
}

/**
 * Turns the page to this language, or else to the one that suits the browser best.
 * @param {string | undefined} wanted
 */
export function speak(wanted) {
  const tags = [wanted ?? "", ...navigator.languages].map((tag) => tag.toLowerCase());
  chosen = tags.flatMap((tag) => [tag, tag.replace(/-.*/, "")]).find((tag) => Object.hasOwn(phrases, tag)) ?? "en";
  document.documentElement.lang = chosen;
  for (const each of document.querySelectorAll("[data-words]")) each.textContent = say(each.getAttribute("data-words") ?? "");
  for (const each of document.querySelectorAll("[data-label]")) each.setAttribute("aria-label", say(each.getAttribute("data-label") ?? ""));
}
