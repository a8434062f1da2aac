// What the page and its worker say to each other. The JSON among it is written in ../crate.

export interface TextFile {
  name: string;
  text: string;
}

export type Bytes = Uint8Array<ArrayBuffer>;

/** The settings that differ from their defaults, by name. */
export type Settings = Record<string, string>;

/** The names that can be completed. Only the library looks inside. */
export type Vocabulary = object;

export interface Piece {
  /** A `Role` of the library, which is styled by the class `as-ROLE`. */
  role: string;
  text: string;
}

export interface Range {
  from: number;
  to: number;
}

export interface StepView {
  steps: number;
  term: string;
  /** Each comes before those inside it. */
  redexes: Range[];
  /** The redex that the strategy takes next. */
  next: number | null;
  isCut: boolean;
  isValue: boolean;
  diagram: string | null;
}

export interface Status {
  settings: Settings;
  prompt: string;
  promptSyntax: string;
  editorSyntax: string;
  missingExtension: string | null;
  vocabulary: Vocabulary;
  stepper: StepView | null;
}

export interface Checked {
  remarks: (Range & { severity: "error" | "warning" | "info"; message: string })[];
  vocabulary: Vocabulary;
}

export type Step = "Forward" | "Back" | "Leave";

export type Request =
  | { kind: "addFile"; name: string; bytes: Bytes }
  | { kind: "edit"; file: TextFile }
  | { kind: "followSyntax" }
  | { kind: "set"; name: string; value: string }
  | { kind: "resetSettings" }
  | { kind: "runEdited" }
  | { kind: "input"; line: string }
  | { kind: "step"; step: Step }
  | { kind: "contract"; mark: number }
  | { kind: "check"; file: TextFile };

export type ToWorker =
  | { kind: "start"; module: WebAssembly.Module }
  | { kind: "request"; request: Request; columns: number; isReplay: boolean };

export interface Done {
  kind: "done";
  status: Status;
  /** Whether an input was a key of the stepper. */
  steered?: boolean;
  checked?: Checked;
}

/** What a run shows while it goes on. */
export type Shown =
  | { kind: "text"; pieces: Piece[] }
  | { kind: "picture"; svg: string }
  | { kind: "download"; name: string; bytes: Bytes }
  | { kind: "progress"; line: string };

export type FromWorker = Shown | Done | { kind: "crashed"; reason: string };

/** What the library calls in the worker. */
export interface Listener {
  text(pieces: string): void;
  picture(svg: string): void;
  download(name: string, bytes: Bytes): void;
  progress(line: string): void;
}
