// The line under the editor that lists what was defined at the prompt, and moves it into the file.

import { byId, onClick } from "./dom";
import { rewritten } from "./editor";
import type { StoredFile } from "./files/file";
import type { Files } from "./files/store";
import { withLineEndsOf, withLineFeeds } from "./files/text";
import { lasting, type Typed } from "./files/typed";

export interface TypedActions {
  file(): StoredFile;
  /** The syntax in which the editor reads it. */
  syntax(): string;
  /** Writes all the session's definitions to a new file, as `:save` does. */
  saveAll(): void;
}

function namesOf(typed: Typed[]): string[] {
  const names = new Set<string>();
  for (const { effect, names: own, text } of typed) {
    if (effect === "imports" || effect === "loads") names.add(text.trim());
    for (const name of own) {
      if (effect === "undefines") names.delete(name);
      else names.add(name);
    }
  }
  return [...names];
}

export class TypedBar {
  readonly #actions: TypedActions;
  readonly #move: HTMLButtonElement;
  #hidden: string[] = [];

  constructor(files: Files, actions: TypedActions) {
    this.#actions = actions;
    this.#move = onClick("move", () => {
      const file = actions.file();
      if (!this.#fits(file)) return actions.saveAll();
      const before = withLineFeeds(file.text);
      const added = lasting(file.typed).map(({ text }) => (text.endsWith("\n") ? text : `${text}\n`));
      const text = [before, before === "" || before.endsWith("\n") ? "" : "\n", ...added].join("");
      files.change(file.id, { ...rewritten(file, withLineEndsOf(file.text, text)), typed: [] });
    });
  }

  /** `hidden` are the file's names that typed definitions hide. */
  show(hidden = this.#hidden): void {
    const file = this.#actions.file();
    const names = namesOf(file.typed).map((name) => (hidden.includes(name) ? `${name} (hides the file's)` : name));
    this.#hidden = hidden;
    byId("typed", HTMLElement).hidden = names.length === 0;
    byId("typed-names", HTMLElement).textContent = names.join(", ");
    this.#move.textContent = this.#fits(file) ? "Move into the file" : "Save in a new file";
  }

  /** Whether the statements mean the same at the end of the file. */
  #fits({ typed, bytes }: StoredFile): boolean {
    const isPlain = ({ effect, syntax }: Typed): boolean =>
      (effect === "defines" || effect === "imports") && syntax === this.#actions.syntax();
    return !bytes && lasting(typed).every(isPlain);
  }
}
