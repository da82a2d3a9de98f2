// What passes between the server, the extension and its view.

export interface Position {
  line: number;
  character: number;
}

export interface Range {
  start: Position;
  end: Position;
}

export interface Location {
  uri: string;
  range: Range;
}

/** The argument of a lens's command. */
export interface Subject extends Location {
  exercise: string;
  term?: string | null;
}

export interface Shown {
  term: string;
  latex?: string;
  marked?: string;
}

export interface Point extends Shown {
  state: string;
}

/** What is said about one use of a rule. */
export interface Wording {
  text?: string;
  textParts?: (string | Shown)[];
  arguments?: Record<string, string>;
}

export interface Reason {
  message: string;
  level: number;
  source?: Location;
}

export interface Step extends Point, Wording {
  rule: string;
  location: number[];
  labels: string[][];
  source?: Location;
  places?: Location[];
}

export interface Derivation extends Point {
  start: Shown;
  steps: Step[];
  outcome: "finished" | "stuck";
  ready: boolean;
  suitable: boolean;
  unmet?: { name: string; text?: string }[];
  obstacles?: { message: string; source?: Location }[];
  smallSteps?: (Shown & { action: string; major: boolean })[];
}

export interface Diagnosis extends Point, Wording {
  diagnosis: "Buggy" | "NotEq" | "Similar" | "Expected" | "Detour" | "Correct" | "TooBig" | "Forbidden" | "WrongRule" | "Unknown";
  note?: true;
  slip?: { kind: "sign" | "number" | "term"; mended: string };
  rules?: string[];
  suspect?: string;
  witness?: { at: Record<string, string>; before: string | null; after: string | null };
  rule: string | null;
  submitted: Shown;
}

export interface Replies {
  derivation: Derivation;
  allfirsts: { steps: Step[] };
  ready: Point & { ready: boolean; restarted?: true };
  diagnose: Diagnosis;
  explain: { reasons: Reason[] };
  /** Of the sample or attempt that the lens is on. */
  why: { reasons: Reason[] };
  diagram: { svg: string };
}

export interface Proposal {
  exercise: string;
  rule: string;
  count: number;
  examples: { term: string; submitted: string }[];
}

/** A rule that a review counts. */
interface Counted {
  rule: string;
  source?: Location | null;
}

export interface ExerciseReview {
  name: string;
  lines: number;
  diagnoses: Record<string, number>;
  stumbles: (Counted & { wrong: number; steps: number })[];
  fired: (Counted & { count: number })[];
  neverFired: string[];
  unread: { submitted: string; message: string; count: number }[];
  unknown: { term: string; submitted: string; count: number }[];
}

export interface Review {
  uri: string;
  skipped: Record<string, number>;
  exercises: ExerciseReview[];
  proposals: Proposal[];
}

export interface TestResult {
  summary: string;
  passed: boolean;
  failures: { message: string; location: Location | null }[];
}

/** The server's notice that the text behind a panel has changed. */
export interface Change {
  id: number;
  subject: Subject | null;
}

export interface Failure {
  error: { message: string };
}

export type ViewKind = "derivation" | "steps" | "stepper" | "diagram" | "why";

export type ToView =
  | { type: "show"; kind: ViewKind; subject: Subject }
  | { type: "update"; subject: Subject | null }
  | { type: "review"; review: Review }
  | { type: "reply"; id: number; reply: Replies[keyof Replies] | Failure };

export type FromView =
  | { type: "ready" }
  | { type: "ask"; id: number; service: keyof Replies; fields: object }
  | { type: "reveal"; location: Location; name?: string }
  | { type: "propose"; uri: string; proposals: Proposal[] }
  | { type: "highlight"; locations: Location[] };
