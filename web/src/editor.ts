// The editor, its file's name, and the shelf that keeps each text which another has replaced.

import { linter } from "@codemirror/lint";
import { EditorView, keymap, lineNumbers, placeholder } from "@codemirror/view";
import { byId } from "./dom";
import { lambdaText, replaceText, setLanguage, syntaxOf } from "./language";
import type { Checked, TextFile } from "./protocol";
import { readDraft, readShelf, shelve, writeDraft } from "./store";

export interface EditorActions {
  check(file: TextFile): Promise<Checked | undefined>;
  run(): void;
  changed(): void;
  /** A text has come back from the shelf. */
  restored(): void;
  notStored(): void;
}

export class Editor {
  readonly view: EditorView;
  readonly #actions: EditorActions;
  readonly #shelf = byId("shelf", HTMLSelectElement);
  #name: string;
  /** Whether the text exists nowhere else, as an example or a link does. */
  #isOwn: boolean;
  #isReplacing = false;

  constructor(actions: EditorActions) {
    const { name, text, isOwn } = readDraft();
    [this.#actions, this.#name, this.#isOwn] = [actions, name, isOwn];
    const run = (): boolean => {
      actions.run();
      return true;
    };
    this.view = new EditorView({
      doc: text,
      parent: byId("editor", HTMLElement),
      extensions: [
        keymap.of([{ key: "Mod-Enter", run }]),
        lambdaText("Definitions"),
        lineNumbers(),
        placeholder("Definitions written here can be used at the prompt."),
        linter(() => this.#remarks(), {
          delay: 400,
          needsRefresh: ({ startState, state }) => syntaxOf(startState) !== syntaxOf(state),
        }),
        EditorView.updateListener.of(({ docChanged }) => {
          if (!docChanged || this.#isReplacing) return;
          this.#isOwn = true;
          this.#changed();
        }),
      ],
    });
    this.#showName();
  }

  get file(): TextFile {
    return { name: this.#name, text: this.view.state.doc.toString() };
  }

  /** Gives the old text, if it was the user's own and has gone to the shelf. */
  replace({ name, text }: TextFile, isOwn: boolean): TextFile | undefined {
    const old = this.file;
    const isSame = old.text === text;
    const isShelved = this.#isOwn && !isSame && old.text.trim() !== "";
    if (isShelved && !shelve(old)) this.#actions.notStored();
    [this.#name, this.#isOwn, this.#isReplacing] = [name, isOwn || (isSame && this.#isOwn), true];
    replaceText(this.view, text, "start");
    this.#isReplacing = false;
    this.#changed();
    return isShelved ? old : undefined;
  }

  restore(file: TextFile): void {
    this.replace(file, true);
    this.#actions.restored();
  }

  rename(name: string): void {
    this.#name = name;
    this.#changed();
  }

  #changed(): void {
    if (!writeDraft({ ...this.file, isOwn: this.#isOwn })) this.#actions.notStored();
    this.#showName();
    this.#actions.changed();
  }

  #showName(): void {
    byId("file-name", HTMLElement).textContent = this.#name;
    const shelved = readShelf();
    const labels = shelved.map(({ name, text }) => `${name}: ${text.trim().slice(0, 30)}`);
    this.#shelf.replaceChildren(...["Earlier…", ...labels].map((label) => new Option(label)));
    this.#shelf.hidden = shelved.length === 0;
    this.#shelf.onchange = () => {
      const file = shelved[this.#shelf.selectedIndex - 1];
      if (file) this.restore(file);
    };
  }

  async #remarks(): Promise<Checked["remarks"]> {
    const checked = await this.#actions.check(this.file);
    if (checked) setLanguage(this.view, { vocabulary: checked.vocabulary });
    return checked?.remarks ?? [];
  }
}
