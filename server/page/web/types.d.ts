// What the services reply, and what the page keeps.

type Texts = Record<string, string>;
type Help = "hint" | "step" | "solution";

interface Shown {
  term: string;
  mathml: string;
}

interface Point extends Shown {
  state: string;
}

interface Wording {
  text?: string;
  textParts?: (string | Shown)[];
}

interface Step extends Point, Wording {
  rule: string;
  labelText?: string;
}

interface Reading {
  submitted: Shown;
  newNames?: string[];
}

interface Readiness extends Point {
  ready: boolean;
  unmet?: Wording[];
}

interface Diagnosis extends Readiness, Wording, Reading {
  diagnosis: string;
  rule: string | null;
  witness?: { at: Record<string, string>; before: string | null; after: string | null };
  note?: true;
  slip?: { kind: string };
}

interface Derivation extends Shown {
  start: Shown;
  steps: Step[];
  ready: boolean;
  suitable: boolean;
  unmet?: Wording[];
}

interface Sign {
  name: string;
  text: string;
  latex: string;
  mathml: string;
}

interface Exercise {
  name: string;
  module: string;
  doc: string;
  texts: Texts;
  titles: Texts;
  subjects: Texts;
  samples: string[];
  hasNotation: boolean;
  canGenerate: boolean;
  canDiagnose: boolean;
}

interface Assignment {
  name: string;
  module: string;
  texts: Texts;
  help: Help[];
  tasks: ({ exercise: string; term: string } | { exercise: string; draw: number; difficulty: string })[];
  exercises: Exercise[];
}

interface Replies {
  exercises: { exercises: Exercise[]; phrases: Record<string, Texts> };
  assignments: { assignments: Assignment[] };
  generate: Point;
  ready: Readiness;
  diagnose: Diagnosis;
  read: Reading;
  signs: { signs: Sign[] };
  onefirst: { step: Step | null; place?: Shown; tidied?: Point };
  derivation: Derivation;
}

/** An error of a service. Its `cause` is the code. */
type Refusal = Error & { from?: number; to?: number };

/** Asks a service, and throws a `Refusal` if that fails. */
type Ask = <S extends keyof Replies>(service: S, fields?: object) => Promise<Replies[S] & { restarted?: true }>;

/** A step as a request has it. */
interface Written {
  submitted: string;
  input?: "latex";
}

/** With the state that it was judged in, for `strat review`. */
type TypedLine = Written & { language: string; state?: string; isWrong?: boolean };
type Line = TypedLine | { isShown: true };

/** All that is kept of one problem. The rest follows from judging its lines again. */
interface Work {
  exercise: string;
  module: string;
  assignment?: string;
  problem: string;
  /** The line that `lines` go on from, if the earlier ones could not be kept. */
  from?: string;
  lines: Line[];
  /** The last line that was accepted. */
  current?: string;
  /** How many steps were shown, and a hash of each, so that none is counted twice. */
  shown: number;
  seen: string[];
  /** Null until it is solved. */
  score: number | null;
  draft?: Written;
}

/** A learning platform that keeps the work of one assignment. */
interface Gradebook {
  student: string;
  seed: string;
  /** Fills in what the platform has kept. */
  resume(works: Work[]): void;
  /** Says whether the platform took it. */
  record(works: Work[], active?: Work): boolean;
}

interface Host {
  /** A request has its `service`, which may also be `exercises` or `assignments`. */
  answer(request: { service: string }): Promise<unknown>;
  gradebook?: Gradebook;
  /** A phrase to show at the start. */
  warning?: string;
  /** Only in the editor. The listener hears of each edit, and of what is wrong with it. */
  follow?(listener: (fault?: string) => void): void;
}

interface Route {
  assignment?: string;
  task?: string;
  exercise?: string;
  module?: string;
  problem?: string;
}

/** SCORM 1.2's run-time interface. */
interface ScormApi {
  LMSInitialize(nothing: ""): string;
  LMSFinish(nothing: ""): string;
  LMSCommit(nothing: ""): string;
  LMSGetValue(element: string): string;
  LMSSetValue(element: string, value: string): string;
}

interface MathField extends HTMLElement {
  value: string;
  mathModeSpace: string;
  smartSuperscript: boolean;
  inlineShortcuts: Record<string, string>;
  menuItems: never[];
  getValue(format: string): string;
  insert(latex: string, options: object): void;
}

interface MathLiveModule {
  MathfieldElement: (new () => MathField) & { soundsDirectory: null; fontsDirectory: string; locale: string };
}

interface Window {
  API?: ScormApi;
  MathLive?: MathLiveModule;
  mathVirtualKeyboard?: EventTarget & { visible: boolean; boundingRect: DOMRect; hide(): void };
  stratRuntime?: string;
  stratExercises?: Replies["exercises"] & Replies["assignments"] & { bundle: string };
}
