// What the page itself says. The server gives the phrases of each language with its list of exercises.

/** @type {Record<string, Record<string, string>>} */
let phrases = {};

/**
 * Takes the phrases in, and gives each language with its own name for itself.
 * @param {typeof phrases} given
 * @returns {[string, string][]}
 */
export function learn(given) {
  phrases = given;
  const english = say("en", "languageName");
  return Object.keys(given).map((tag) => {
    const name = say(tag, "languageName");
    return [tag, name === english && tag !== "en" ? tag : name];
  });
}

/**
 * The language that suits the browser best.
 * @returns {string}
 */
export function preferred() {
  const wanted = navigator.languages.map((tag) => tag.toLowerCase()).flatMap((tag) => [tag, tag.replace(/-.*/, "")]);
  return wanted.find((tag) => Object.hasOwn(phrases, tag)) ?? "en";
}

/**
 * Empty until the phrases have come.
 * @param {string} language
 * @param {string} phrase
 * @returns {string}
 */
export function say(language, phrase) {
  return phrases[language]?.[phrase] ?? "";
}
