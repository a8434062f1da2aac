// Joins the editor to the console: settings, examples, files and links.

import { Console } from "./console";
import { button, byId, download, element, onClick } from "./dom";
import { Editor } from "./editor";
import { DOORS, EXAMPLES } from "./examples";
import { setLanguage } from "./language";
import { choices, decode } from "./library";
import { fromFragment, LinkError, toFragment } from "./link";
import type { Bytes, Done, Request, Settings, Status, TextFile } from "./protocol";
import { readSettings, writeSettings } from "./store";

const MOST_FILE_BYTES = 50_000_000;

export class Playground {
  readonly #console: Console;
  readonly #editor: Editor;
  readonly #syntax = byId("syntax", HTMLSelectElement);
  readonly #strategy = byId("strategy", HTMLSelectElement);
  readonly #trace = byId("trace", HTMLInputElement);
  readonly #example = byId("example", HTMLSelectElement);
  readonly #paths = new Set<string>();
  #status: Status | undefined;
  /** Whether the worker has the editor's present text. */
  #isSent = false;
  #lastInput = "";
  #hasWarnedOfStorage = false;

  constructor(module: WebAssembly.Module) {
    this.#console = new Console(module, {
      submit: (line) => this.#submit(line, "user"),
      ended: (status) => this.#showStatus(status),
      fileName: () => this.#editor.file.name,
    });
    this.#editor = new Editor({
      check: async (file) => (await this.#ask({ kind: "check", file }))?.checked,
      run: () => this.#runFile(),
      changed: () => this.#textChanged(),
      restored: () => this.#followSyntax(),
      notStored: () => this.#warnOfStorage(),
    });
    this.#offerSettings();
    this.#offerExamples();
    this.#offerFiles();
    onClick("run", () => this.#runFile());
    onClick("share", () => this.#reportingLinks(() => this.#share()));
    addEventListener("hashchange", () => this.#reportingLinks(() => this.#openLink()));
    this.#useSettings(readSettings());
    this.#sendText();
    this.#reportingLinks(() => this.#openLink());
    // On a phone the keyboard would cover the first screen.
    if (matchMedia("(pointer: fine)").matches) this.#console.prompt.view.focus();
  }

  #ask(request: Request): Promise<Done | undefined> {
    return this.#console.engine.ask(request);
  }

  #set(name: string, value: string): void {
    void this.#ask({ kind: "set", name, value });
  }

  #useSettings(settings: Settings): void {
    void this.#ask({ kind: "resetSettings" });
    for (const [name, value] of Object.entries(settings)) this.#set(name, value);
  }

  #showStatus(status: Status): void {
    this.#status = status;
    setLanguage(this.#editor.view, { syntax: status.editorSyntax });
    // A choice that still waits in line must not jump back.
    if (this.#console.engine.isBusy) return;
    writeSettings(status.settings);
    this.#syntax.value = status.settings.syntax ?? "auto";
    this.#strategy.value = status.settings.strategy ?? "auto";
    this.#trace.checked = status.settings.trace === "on";
  }

  #textChanged(): void {
    this.#isSent = false;
    this.#example.selectedIndex = 0;
    // Or else a reload would bring back the link's text.
    if (location.hash) history.replaceState(null, "", location.pathname + location.search);
  }

  #sendText(): void {
    if (!this.#isSent) void this.#ask({ kind: "edit", file: this.#editor.file });
    this.#isSent = true;
  }

  #followSyntax(): void {
    this.#sendText();
    void this.#ask({ kind: "followSyntax" });
  }

  #submit(line: string, from: "user" | "link"): void {
    this.#sendText();
    void this.#console.run(line, from).then((isInput) => {
      if (isInput) this.#lastInput = line;
    });
  }

  #runFile(): void {
    this.#sendText();
    void this.#ask({ kind: "runEdited" });
  }

  #replaceText(file: TextFile): void {
    const old = this.#editor.replace(file, false);
    if (!old) return;
    const back = button("quiet", "Bring it back", () => this.#editor.restore(old));
    this.#console.log.say("note", "your own text is kept under “Earlier…”", back);
  }

  #warnOfStorage(): void {
    if (this.#hasWarnedOfStorage) return;
    this.#hasWarnedOfStorage = true;
    this.#console.log.say("note", "the browser would not store your text; download it before you leave");
  }

  #offerSettings(): void {
    for (const select of [this.#syntax, this.#strategy]) {
      select.append(...choices(select.id).map((choice) => new Option(choice)));
    }
    this.#syntax.onchange = () => {
      // An extension would overrule the choice.
      const { name } = this.#editor.file;
      if (name.includes(".")) this.#editor.rename(name.split(".")[0] || "definitions");
      this.#set("syntax", this.#syntax.value);
      this.#sendText();
    };
    this.#strategy.onchange = () => this.#set("strategy", this.#strategy.value);
    this.#trace.onchange = () => this.#set("trace", this.#trace.checked ? "on" : "off");
  }

  #offerExamples(): void {
    for (const { name, text } of EXAMPLES) this.#addFile(`examples/${name}`, new TextEncoder().encode(text));
    this.#example.append(new Option("Example", ""), ...EXAMPLES.map(({ name }) => new Option(name)));
    this.#example.onchange = () => {
      const example = EXAMPLES.find(({ name }) => name === this.#example.value);
      if (!example) return;
      this.#replaceText(example);
      this.#example.value = example.name;
      if (example.syntax) this.#set("syntax", example.syntax);
      else this.#followSyntax();
      this.#runFile();
    };
    for (const { title, syntax, inputs } of DOORS) {
      const suggest = (line: string): HTMLElement =>
        button("suggestion", line, () => {
          this.#set("syntax", syntax);
          this.#submit(line, "user");
        });
      byId("suggestions", HTMLElement).append(element("div", "", element("h2", "", title), ...inputs.map(suggest)));
    }
  }

  #addFile(name: string, bytes: Bytes): void {
    void this.#ask({ kind: "addFile", name, bytes });
    setLanguage(this.#console.prompt.view, { paths: [...this.#paths.add(name)] });
  }

  #offerFiles(): void {
    const picker = byId("files", HTMLInputElement);
    onClick("open", () => picker.click());
    picker.onchange = async () => {
      const files = [...(picker.files ?? [])];
      picker.value = "";
      for (const file of files) await this.#openFile(file);
    };
    onClick("download", async () => {
      const { name, text } = this.#editor.file;
      const extension = (await this.#ask({ kind: "edit", file: { name, text } }))?.status.missingExtension;
      download(extension ? `${name}.${extension}` : name, text);
    });
  }

  async #openFile(file: File): Promise<void> {
    try {
      if (file.size > MOST_FILE_BYTES) throw `it is larger than ${MOST_FILE_BYTES / 1_000_000} MB`;
      const bytes = new Uint8Array(await file.arrayBuffer());
      // Even one that is no text can be used by :load and #import.
      this.#addFile(file.name, bytes);
      this.#replaceText({ name: file.name, text: decode(bytes) });
      this.#followSyntax();
    } catch (reason) {
      this.#console.log.say("error", `cannot edit ${file.name}: ${reason}`);
    }
  }

  #reportingLinks(work: () => Promise<void>): void {
    work().catch((error: unknown) => {
      this.#console.log.say("error", error instanceof LinkError ? error.message : String(error));
    });
  }

  async #share(): Promise<void> {
    const settings = this.#status?.settings ?? {};
    history.replaceState(null, "", await toFragment({ ...this.#editor.file, settings, input: this.#lastInput }));
    const copying = navigator.clipboard?.writeText(location.href) ?? Promise.reject();
    const where = await copying.then(
      () => "is copied",
      () => "is in the address bar",
    );
    this.#console.log.say("note", `the link ${where}; it holds the editor's text, the settings and the last input`);
  }

  async #openLink(): Promise<void> {
    const { hash } = location;
    if (hash.length <= 1) return;
    const { name, text, settings, input } = await fromFragment(hash);
    this.#replaceText({ name: name.slice(0, 200) || "definitions", text });
    history.replaceState(null, "", hash);
    this.#useSettings(settings);
    void this.#ask({ kind: "step", step: "Leave" });
    this.#submit(input, "link");
  }
}
