// What the page itself says. The texts of rules and labels come from the server.

const en = {
  exercise: "Exercise",
  difficulty: "Difficulty",
  easy: "Easy",
  medium: "Medium",
  difficult: "Difficult",
  generate: "New term",
  ownTerm: "Or type a term",
  start: "Start",
  yourStep: "Your next step",
  check: "Check",
  hint: "Hint",
  next: "Next step",
  solve: "Worked solution",
  copy: "Copy as attempt",
  copied: "Copied. Paste it into the exercise's file.",
  notCopied: "The browser did not allow copying. Select the text below.",
  done: "Well done: this is the answer.",
  noStep: "There is no further step.",
  stuck: "The strategy gets no further than this.",
  unsolved: "The last line is not an answer yet.",
  unsuitable: "This exercise is not meant for this term.",
  take: "Take",
  before: "The line before is",
  after: "but yours is",
  true: "true",
  false: "false",
  noValue: "undefined",
  noExercises: "This server has no exercises.",
  restarted: "The exercise has been updated. You go on from your last line.",
  removed: "This exercise is no longer available. Choose another.",
  unreachable: "The server does not answer. Try again.",
  Expected: "Right.",
  Similar: "That is the same as before. Take a step.",
  Detour: "Right, though there is a shorter way.",
  Correct: "Right.",
  Buggy: "Not right.",
  NotEq: "Not right: this does not follow from the line before.",
  TooBig: "That is right, but too much at once. Show the steps in between.",
  Unknown: "This step could not be checked. Try a smaller one.",
};

/** @type {typeof en} */
const nl = {
  exercise: "Opgave",
  difficulty: "Niveau",
  easy: "Makkelijk",
  medium: "Gemiddeld",
  difficult: "Moeilijk",
  generate: "Nieuwe som",
  ownTerm: "Of typ zelf een som",
  start: "Begin",
  yourStep: "Je volgende stap",
  check: "Controleer",
  hint: "Hint",
  next: "Volgende stap",
  solve: "Uitwerking",
  copy: "Kopieer als attempt",
  copied: "Gekopieerd. Plak het in het bestand van de opgave.",
  notCopied: "De browser stond kopiëren niet toe. Selecteer de tekst hieronder.",
  done: "Goed gedaan: dit is het antwoord.",
  noStep: "Er is geen volgende stap.",
  stuck: "Verder dan dit komt de strategie niet.",
  unsolved: "De laatste regel is nog geen antwoord.",
  unsuitable: "Deze som past niet bij deze opgave.",
  take: "Neem",
  before: "De vorige regel is",
  after: "maar de jouwe is",
  true: "waar",
  false: "onwaar",
  noValue: "niet gedefinieerd",
  noExercises: "Deze server heeft geen opgaven.",
  restarted: "De opgave is bijgewerkt. Je gaat verder vanaf je laatste regel.",
  removed: "Deze opgave is niet meer beschikbaar. Kies een andere.",
  unreachable: "De server antwoordt niet. Probeer het opnieuw.",
  Expected: "Goed.",
  Similar: "Dat is hetzelfde als hiervoor. Zet een stap.",
  Detour: "Goed, al is er een kortere weg.",
  Correct: "Goed.",
  Buggy: "Niet goed.",
  NotEq: "Niet goed: dit volgt niet uit de vorige regel.",
  TooBig: "Dat klopt, maar het is te veel in één keer. Laat de tussenstappen zien.",
  Unknown: "Deze stap kon niet worden gecontroleerd. Probeer een kleinere.",
};

/** @typedef {keyof typeof en} Phrase */

/**
 * @param {string} language
 * @param {Phrase} phrase
 * @returns {string}
 */
export function say(language, phrase) {
  return (language === "nl" ? nl : en)[phrase];
}
