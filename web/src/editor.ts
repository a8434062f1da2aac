// The editor. It shows one of the files, and each of the two follows the other's changes.

import { historyField, isolateHistory, undo } from "@codemirror/commands";
import { setDiagnostics } from "@codemirror/lint";
import { Annotation, EditorState, type Extension } from "@codemirror/state";
import { EditorView, keymap, lineNumbers, placeholder } from "@codemirror/view";
import { byId, onKey } from "./dom";
import type { Checked, Range, Remark } from "./engine/protocol";
import { isSame, type StoredFile } from "./files/file";
import type { Files } from "./files/store";
import { difference, withLineEndsOf, withLineFeeds } from "./files/text";
import { lambdaText, setLanguage, typeInto } from "./language";

const FIELDS = { history: historyField };
/** Marks a change that comes from the file, and need not go back to it. */
const followed = Annotation.define<true>();

function stateOf({ text, history }: StoredFile, extensions: Extension): EditorState {
  const selection = { ranges: [{ anchor: 0, head: 0 }], main: 0 };
  try {
    return EditorState.fromJSON({ doc: text, selection, ...(history ? { history } : {}) }, { extensions }, FIELDS);
  } catch {
    // The text matters more than a history that cannot be read.
    return EditorState.create({ doc: text, extensions });
  }
}

/** The changes that give a file a new text, in a way that can be undone. */
export function rewritten(file: StoredFile, text: string): Pick<StoredFile, "text" | "history"> {
  const before = stateOf(file, lambdaText(""));
  const changes = difference(`${before.doc}`, withLineFeeds(text));
  const { state } = before.update({ changes, annotations: isolateHistory.of("full") });
  return { text, history: state.toJSON(FIELDS).history };
}

export class Editor {
  readonly view = new EditorView({ parent: byId("editor", HTMLElement) });
  readonly #extensions: Extension;
  /** The file whose text the view has. */
  #shown: Pick<StoredFile, "id" | "text"> | undefined;
  /** What the last check found, and what the last run said. Each holds for one text. */
  readonly #remarks = new Map<"check" | "run", { text: string; remarks: Remark[] }>();

  constructor(files: Files, run: () => void) {
    const runFile = (): boolean => {
      run();
      return true;
    };
    this.#extensions = [
      keymap.of([{ key: "Mod-Enter", run: runFile }]),
      lambdaText("Definitions"),
      lineNumbers(),
      EditorView.updateListener.of(({ docChanged, state, transactions }) => {
        if (!docChanged || !this.#shown || transactions.some((one) => one.annotation(followed))) return;
        const { doc, history } = state.toJSON(FIELDS);
        this.#shown = { id: this.#shown.id, text: withLineEndsOf(this.#shown.text, doc) };
        files.change(this.#shown.id, { text: this.#shown.text, history });
      }),
    ];
    onKey("editor-lambda", () => typeInto(this.view, "λ"));
    onKey("undo", () => undo(this.view));
  }

  show(file: StoredFile): void {
    const before = this.#shown;
    this.#shown = file;
    if (before?.id !== file.id) {
      const hint = file.bytes
        ? "This file is no text. It can be loaded, and not edited."
        : "Definitions written here can be used at the prompt.";
      this.view.setState(stateOf(file, [this.#extensions, placeholder(hint), EditorState.readOnly.of(!!file.bytes)]));
      this.view.dispatch({ scrollIntoView: true });
      this.#remarks.clear();
    } else if (before.text !== file.text) {
      const changes = difference(`${this.view.state.doc}`, withLineFeeds(file.text));
      this.view.dispatch({ changes, annotations: [followed.of(true), isolateHistory.of("full")] });
    }
  }

  showChecked(file: StoredFile, { remarks, syntax, vocabulary }: Checked): void {
    if (file.id === this.#shown?.id) setLanguage(this.view, { syntax, vocabulary });
    this.mark("check", file, remarks);
  }

  /** `file` is the version that the remarks are about. */
  mark(source: "check" | "run", { id, text }: StoredFile, remarks: Remark[]): void {
    if (id !== this.#shown?.id || text !== this.#shown.text) return;
    this.#remarks.set(source, { text, remarks });
    const all = [...this.#remarks.values()].flatMap((found) => (found.text === text ? found.remarks : []));
    const distinct = all.filter((one, at) => all.findIndex((other) => isSame(one, other)) === at);
    const visible = distinct.map((one) => ({ ...one, ...this.#within(one) }));
    this.view.dispatch(setDiagnostics(this.view.state, visible));
  }

  select(range: Range): void {
    const { from, to } = this.#within(range);
    this.view.dispatch({ selection: { anchor: to, head: from }, scrollIntoView: true });
    this.view.focus();
  }

  #within({ from, to }: Range): Range {
    const { length } = this.view.state.doc;
    return { from: Math.min(from, length), to: Math.min(to, length) };
  }
}
