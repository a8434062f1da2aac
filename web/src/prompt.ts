// The line where inputs are typed, with its history.

import { insertNewline } from "@codemirror/commands";
import { EditorView, keymap, placeholder } from "@codemirror/view";
import { byId, onKey } from "./dom";
import { readLocal, writeLocal } from "./files/local";
import { lambdaText, replaceText, syntaxOf, typeInto } from "./language";
import { isIncomplete } from "./library";

/** Its format has not changed since version 1. */
const HISTORY = "lambada.v1.history";
const MOST_STORED = 200;
const LONGEST_STORED = 5000;

function readHistory(): string[] {
  const lines = readLocal(HISTORY);
  return Array.isArray(lines) ? lines.filter((line) => typeof line === "string") : [];
}

export class Prompt {
  readonly view: EditorView;
  readonly #history: string[] = readHistory();
  /** How far back the recalled input is, and what was being typed before that. */
  #back = 0;
  #draft = "";

  constructor(submit: (line: string) => void) {
    const enter = (view: EditorView): boolean => {
      const line = view.state.doc.toString();
      if (isIncomplete(line, syntaxOf(view.state))) {
        view.dispatch({ selection: { anchor: line.length } });
        return insertNewline(view);
      }
      this.clear();
      submit(line);
      return true;
    };
    const keys = keymap.of([
      { key: "Enter", run: enter, shift: insertNewline },
      { key: "ArrowUp", run: () => this.#recall(1) },
      { key: "ArrowDown", run: () => this.#recall(-1) },
    ]);
    this.view = new EditorView({
      parent: byId("input", HTMLElement),
      extensions: [
        keys,
        lambdaText("Input"),
        placeholder(matchMedia("(pointer: fine)").matches ? "a term or :help; \\ stands for λ" : "a term"),
        EditorView.contentAttributes.of({ enterkeyhint: "go" }),
      ],
    });
    onKey("lambda", () => typeInto(this.view, "λ"));
    onKey("recall", () => {
      this.#show(Math.min(this.#back + 1, this.#history.length));
      this.view.focus();
    });
  }

  clear(): void {
    this.#back = 0;
    replaceText(this.view, "", "end");
  }

  remember(line: string): void {
    if (line.trim() === "" || line === this.#history.at(-1)) return;
    this.#history.push(line);
    // Another tab may have added to it.
    if (line.length <= LONGEST_STORED) writeLocal(HISTORY, [...readHistory(), line].slice(-MOST_STORED));
  }

  /** Inside an input of several lines the arrows move the cursor. */
  #recall(further: 1 | -1): boolean {
    const { doc, selection } = this.view.state;
    const back = this.#back + further;
    const isAtEdge = doc.lineAt(selection.main.head).number === (further > 0 ? 1 : doc.lines);
    if (!isAtEdge || back < 0 || back > this.#history.length) return false;
    this.#show(back);
    return true;
  }

  #show(back: number): void {
    if (this.#back === 0) this.#draft = this.view.state.doc.toString();
    this.#back = back;
    replaceText(this.view, this.#history[this.#history.length - back] ?? this.#draft, "end");
  }
}
