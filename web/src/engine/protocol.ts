// What the page and its workers say to each other. The JSON among it is written in ../../crate.

import type { Exercise, Settings } from "../files/file";
import type { Bytes } from "../files/text";
import type { Typed } from "../files/typed";

/** The names that can be completed. Only the library looks inside. */
export type Vocabulary = object;

export interface Piece {
  /** A `Role` of the library, which is styled by the class `as-ROLE`. */
  role: string;
  text: string;
}

export interface Block {
  kind: "text" | "step" | "unfolding" | "chosen" | "calls";
  pieces: Piece[];
}

export interface Range {
  from: number;
  to: number;
}

export interface Remark extends Range {
  severity: "error" | "warning";
  message: string;
}

export interface StepView {
  steps: number;
  strategy: string;
  term: string;
  /** Each comes before those inside it. */
  redexes: Range[];
  /** The redex that the strategy takes next. */
  next: number | null;
  isCut: boolean;
  isValue: boolean;
  /** It is a trace that waits to show its next page. */
  isPaging: boolean;
  diagram: string | null;
}

export type Action =
  | { kind: "look" }
  | { kind: "refit" }
  | { kind: "run" }
  | { kind: "input"; line: string }
  | { kind: "key"; line: string }
  | { kind: "contract"; mark: number };

/** How much text the log shows at once. */
export interface Room {
  columns: number;
  rows: number;
}

export interface Request extends Room {
  name: string;
  settings: Settings;
  isOtherFile: boolean;
  /** Given if the session must be made again. */
  typed: Typed[] | null;
  action: Action;
}

export interface Status {
  /** Whether an input was a key of the stepper. */
  steered: boolean;
  /** What the request said about places in the editor's file. */
  remarks: Remark[];
  /** The file's names that typed definitions hide. */
  hidden: string[];
  settings: Settings;
  prompt: string;
  syntax: string;
  vocabulary: Vocabulary;
  stepper: StepView | null;
}

export interface Checked {
  remarks: Remark[];
  syntax: string;
  vocabulary: Vocabulary;
}

export interface Task {
  name: string;
  score: string;
  most: string;
  /** Why it is not earned. */
  loss: string | null;
  /** Where that is in the student's text. */
  place: Range | null;
}

export type Marked =
  { kind: "unusable"; reason: string } | { kind: "marks"; score: string; most: string; tasks: Task[] };

/** The questions that leave the session alone, and their answers. */
export interface Reviews {
  check: { given: object; answer: Checked };
  mark: { given: { exercise: Exercise }; answer: Marked };
  needs: { given: { typed: Pick<Typed, "text" | "syntax">[] }; answer: string[] };
}

export interface Review {
  name: string;
  settings: Settings;
  question: { kind: keyof Reviews };
}

/** A file as the library gets it. */
export interface Readable {
  content: string | Bytes;
  syntax: string;
}

export type Question = { kind: "answer"; request: Request } | { kind: "review"; request: Review };

export type ToWorker =
  { kind: "start"; module: WebAssembly.Module } | { kind: "file"; name: string; file: Readable | undefined } | Question;

export interface Point {
  x: number;
  y: number;
}

/** A term of a reduction graph, by its centre. */
export interface Vertex extends Point {
  width: number;
  height: number;
  text: string;
  /** There is none if it is drawn as a dot. */
  textWidth: number | null;
  /** Its whole text, unless that is very long. */
  input: string | null;
  isNormal: boolean;
  isExplored: boolean;
}

/** A reduction graph that has been laid out. */
export interface Graph {
  width: number;
  height: number;
  /** The start comes first. */
  terms: Vertex[];
  steps: { points: Point[]; isLeftmost: boolean; count: number }[];
}

/** What a run tells while it goes on. */
export type Told =
  | { kind: "text"; blocks: Block[] }
  | { kind: "picture"; svg: string }
  | { kind: "graph"; graph: Graph }
  | { kind: "journal"; entry: Typed & { settings: Settings } }
  | { kind: "wrote"; name: string; bytes: Bytes }
  | { kind: "progress"; line: string };

export type FromWorker = Told | { kind: "done"; json: string } | { kind: "crashed"; reason: string };

/** What the library calls in a worker. */
export interface Listener {
  text(blocks: string): void;
  picture(svg: string): void;
  reductions(graph: string): void;
  journal(entry: string): void;
  wrote(name: string, bytes: Bytes): void;
  progress(line: string): void;
}
