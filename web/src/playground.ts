// Joins the files, the editor and the console, and knows which file is open.

import { Console } from "./console";
import { button, byId, download, element, MODIFIER, onClick } from "./dom";
import { Editor, rewritten } from "./editor";
import type { Job } from "./engine/engine";
import { Thread, visibleFrom } from "./engine/thread";
import { DOORS, EXAMPLES } from "./examples";
import { downloadFile, FileBar, fileOf } from "./file-bar";
import { type Exercise, folderOf, freeName, isSame, type StoredFile, shortName, withChanges } from "./files/file";
import { readLocal, writeLocal } from "./files/local";
import type { Files, StoreListener } from "./files/store";
import type { Bytes } from "./files/text";
import type { TextFile } from "./fragment";
import { setLanguage, syntaxOf } from "./language";
import { choices, syntaxFor } from "./library";
import { Links } from "./links";
import { Marks } from "./marks";
import { TypedBar } from "./typed-bar";

const LAST_OPEN = "lambada.v2.open";
const MILLISECONDS_BEFORE_A_CHECK = 300;
/** One run downloads no more files than this without a click. */
const MOST_DOWNLOADS = 3;

export class Playground implements StoreListener {
  readonly #files: Files;
  readonly #console: Console;
  readonly #editor: Editor;
  readonly #fileBar: FileBar;
  readonly #typedBar: TypedBar;
  readonly #links: Links;
  readonly #marks = new Marks((range) => this.#editor.select(range));
  /** Checks the editor's text, so that a long run and a long check do not wait for each other. */
  readonly #checker: Thread;
  readonly #syntax = byId("syntax", HTMLSelectElement);
  readonly #strategy = byId("strategy", HTMLSelectElement);
  readonly #trace = byId("trace", HTMLInputElement);
  readonly #downloads = new WeakMap<Job, number>();
  /** The ids of the files that this tab has had open. The last one is open now. */
  #opened: string[] = [];
  /** What the last check was made for. */
  #checked: unknown[] = [];
  #checkTimer: ReturnType<typeof setTimeout> | undefined;

  constructor(module: WebAssembly.Module, files: Files, takenOver: StoredFile | undefined) {
    this.#files = files;
    this.#checker = new Thread(module);
    const known = [takenOver, files.get(history.state?.file), files.get(readLocal(LAST_OPEN))];
    this.#opened = known.flatMap((file) => (file ? [file.id] : [])).reverse();
    this.#editor = new Editor(files, () => this.#runFile());
    this.#console = new Console(module, files, {
      file: () => this.file,
      started: (job, line, file) => this.#links.started(job, line, file),
      ended: (status, job, file) => {
        this.#links.ended(job, status);
        if (file.id === this.file.id) this.#typedBar.show(status.hidden);
        if (job.action.kind !== "look") this.#editor.mark("run", file, status.remarks);
      },
      wrote: (name, bytes, job) => this.#keepWritten(name, bytes, job),
    });
    this.#fileBar = new FileBar(files, this, this.#console.log);
    this.#links = new Links(module, files, this, this.#console);
    this.#typedBar = new TypedBar(files, {
      file: () => this.file,
      syntax: () => syntaxOf(this.#editor.view.state),
      saveAll: () => {
        const folder = folderOf(this.file.name);
        this.#console.submit(`:save "${freeName("typed.lam", (name) => !!files.named(folder + name))}"`);
      },
    });
    this.#offerSettings();
    this.#offerExamples();
    this.#offerSuggestions();
    onClick("run", () => this.#runFile()).title = `Run the whole file (${MODIFIER}-Enter)`;
    files.listener = this;
    if (files.refused.length > 0) this.refused();
    this.changed();
    void this.#links.follow();
    // On a phone the keyboard would cover the first screen.
    if (matchMedia("(pointer: fine)").matches) this.#console.prompt.view.focus();
  }

  /** When the open file is deleted, the one before it takes its place. */
  get file(): StoredFile {
    const live = this.#opened.map((id) => this.#files.get(id)).findLast((file) => file?.isDeleted === false);
    const file = live ?? this.#files.live[0] ?? this.#files.blank();
    if (!live) this.#opened.push(file.id);
    return file;
  }

  open({ id }: StoredFile): void {
    this.#opened = [...this.#opened.filter((other) => other !== id), id];
    this.#files.bringBack(id);
    writeLocal(LAST_OPEN, id);
    this.changed();
  }

  changed(): void {
    const { file } = this;
    this.#editor.show(file);
    this.#fileBar.show();
    this.#typedBar.show();
    this.#links.show(file);
    this.#marks.follow(file);
    const { syntax = "auto", strategy = "auto", trace } = file.settings;
    if (this.#syntax.value !== syntax) this.#syntax.value = syntax;
    if (this.#strategy.value !== strategy) this.#strategy.value = strategy;
    this.#trace.checked = trace === "on";
    this.#checkSoon(file);
  }

  collided(file: StoredFile, copy: StoredFile): void {
    if (file.id === this.file.id) this.open(copy);
    this.#console.log.say("note", `another tab changed the same lines of ${file.name}, so yours are in ${copy.name}`);
  }

  refused(): void {
    const offers = this.#files.refused.map(({ id, name }) =>
      button("quiet", `Download ${name}`, () => downloadFile(this.#files.get(id) ?? this.file)),
    );
    this.#console.log.say("error", "the browser would not store your work; download it before you leave", ...offers);
  }

  /** The editor's marks and the prompt's names follow the files: at once for another file, or else after a pause. */
  #checkSoon(file: StoredFile): void {
    const visible = visibleFrom(file, this.#files);
    const contents = [...visible].flatMap(([name, { content, syntax }]) => [name, content, syntax]);
    const now = [file.id, JSON.stringify(file.settings), ...contents];
    if (now.length === this.#checked.length && now.every((part, at) => part === this.#checked[at])) return;
    const isEdit = isSame(now.slice(0, 2), this.#checked.slice(0, 2));
    this.#checked = now;
    const check = async (): Promise<void> => {
      const { file } = this;
      void this.#console.engine.ask({ file: file.id, action: { kind: "look" } });
      const { answer } = await this.#checker.review(file, this.#files, { kind: "check" });
      if (answer) this.#editor.showChecked(file, answer);
      this.#typedBar.show();
      if (file.exercise && this.#checked === now) await this.#mark(file, file.exercise);
    };
    for (const { view } of [this.#console.prompt, this.#editor]) setLanguage(view, { paths: [...visible.keys()] });
    clearTimeout(this.#checkTimer);
    this.#checkTimer = setTimeout(check, isEdit ? MILLISECONDS_BEFORE_A_CHECK : 0);
  }

  async #mark(file: StoredFile, exercise: Exercise): Promise<void> {
    const { answer, crash } = await this.#checker.review(file, this.#files, { kind: "mark", exercise });
    if (answer) this.#marks.show(file, answer);
    if (crash) this.#marks.show(file, { kind: "unusable", reason: `the evaluator failed (${crash})` });
    this.#marks.follow(this.file);
  }

  #runFile(): void {
    void this.#console.engine.ask({ file: this.file.id, action: { kind: "run" } });
  }

  #offerSettings(): void {
    const set = (name: string, value: string, usual: string): void => {
      const { id, settings } = this.file;
      const after: Record<string, string> = value === usual ? {} : { [name]: value };
      this.#files.change(id, { settings: withChanges(settings, { [name]: "" }, after) });
    };
    for (const select of [this.#syntax, this.#strategy]) {
      select.append(...choices(select.id).map((choice) => new Option(choice)));
      select.onchange = () => {
        set(select.id, select.value, "auto");
        this.#console.refit();
      };
    }
    this.#trace.onchange = () => set("trace", this.#trace.checked ? "on" : "off", "off");
  }

  #offerExamples(): void {
    const menu = byId("example", HTMLSelectElement);
    menu.append(new Option("Example", ""), ...EXAMPLES.map(({ name }) => new Option(name)));
    menu.onchange = () => {
      const example = EXAMPLES.find(({ name }) => name === menu.value);
      menu.value = "";
      if (!example) return;
      const { text, syntax = syntaxFor(example.name, text), isExercise } = example;
      const made = { name: shortName(example.name), text, settings: withChanges({}, {}, syntax ? { syntax } : {}) };
      const isCopy = (file: StoredFile): boolean =>
        isExercise ? file.exercise?.text === text : file.text === text && file.settings.syntax === syntax;
      this.open(this.#files.live.find(isCopy) ?? this.#files.add({ ...made, exercise: isExercise ? made : undefined }));
      if (!isExercise) this.#runFile();
    };
  }

  #offerSuggestions(): void {
    const openTour = (tour: TextFile): void => {
      // The visitor may have changed it, as its comment invites them to.
      const isTour = ({ text }: StoredFile): boolean => text.startsWith(tour.text.split("\n")[0] ?? "");
      const copy = [this.file, ...this.#files.live].find(isTour);
      this.open(copy ?? this.#files.add({ ...tour, settings: this.file.settings }));
    };
    for (const { title, settings, file, inputs } of DOORS) {
      const suggest = (line: string): HTMLElement =>
        button("suggestion", line, () => {
          if (file) openTour(file);
          this.#console.submit(line, { settings });
        });
      byId("suggestions", HTMLElement).append(element("div", "", element("h2", "", title), ...inputs.map(suggest)));
    }
  }

  /** What `:save` or `:export` wrote becomes a file, and is downloaded. What it replaces can be brought back. */
  #keepWritten(written: string, bytes: Bytes, job: Job): void {
    const [wanted] = fileOf(folderOf(this.#files.get(job.file)?.name ?? "") + written, bytes);
    const old = job.isUnasked ? undefined : this.#files.named(wanted.name);
    if (old && !old.bytes && wanted.text !== undefined) {
      this.#files.change(old.id, rewritten(old, wanted.text));
    } else {
      if (old) this.#files.change(old.id, { isDeleted: true });
      this.#files.add(wanted);
    }
    const [count, save] = [this.#downloads.get(job) ?? 0, (): void => download(written, bytes)];
    this.#downloads.set(job, count + 1);
    if (!job.isUnasked && count < MOST_DOWNLOADS) save();
    else this.#console.log.say("note", "a file is ready", button("quiet", `Save ${written}`, save));
  }
}
