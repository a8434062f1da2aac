// A worker with a copy of the files.
//
// A busy worker hears nothing, and memory shared with it would need special headers from the host. So the only
// way to stop one is to end it. Its script is part of the page's, so that the next one starts with no network.

import { EXAMPLES } from "../examples";
import { folderOf, type StoredFile, shortName } from "../files/file";
import type { Files } from "../files/store";
import type { FromWorker, Question, Readable, Reviews, Told, ToWorker } from "./protocol";
import InlineWorker from "./worker?worker&inline";

/** How a question ended. With no answer and no crash, the thread was ended. */
export interface Ending<T> {
  answer?: T;
  crash?: string;
}

/** What `#import` and `:load` find while a file is open: those in its folder, or else any by its whole name. */
export function visibleFrom(open: StoredFile, files: Files): Map<string, Readable> {
  const [folder, visible] = [folderOf(open.name), new Map<string, Readable>()];
  const show = (name: string, { bytes, text, settings }: StoredFile): void =>
    void visible.set(name, { content: bytes ?? text, syntax: settings.syntax ?? "auto" });
  for (const { name, text, syntax = "auto" } of EXAMPLES) visible.set(`examples/${name}`, { content: text, syntax });
  for (const file of files.live) show(file.name, file);
  for (const file of [...files.live, open])
    if (file.name.startsWith(folder)) show(file.name.slice(folder.length), file);
  return visible;
}

export class Thread {
  readonly #module: WebAssembly.Module;
  /** A file that the worker wrote itself has no value here. */
  readonly #sent = new Map<string, Readable | undefined>();
  #worker: Worker | undefined;
  #asked: { hear(told: Told): void; settle(ending: Ending<string>): void } | undefined;

  constructor(module: WebAssembly.Module) {
    this.#module = module;
  }

  get isNew(): boolean {
    return this.#worker === undefined;
  }

  /** Tells whether anything has changed. */
  update(visible: Map<string, Readable>): boolean {
    const stale = [...new Set([...this.#sent.keys(), ...visible.keys()])].filter((name) => {
      const [sent, file] = [this.#sent.get(name), visible.get(name)];
      return !sent || sent.content !== file?.content || sent.syntax !== file.syntax;
    });
    for (const name of stale) {
      const file = visible.get(name);
      this.#post({ kind: "file", name, file });
      if (file) this.#sent.set(name, file);
      else this.#sent.delete(name);
    }
    return stale.length > 0;
  }

  async ask<T>(question: Question, hear: (told: Told) => void = () => {}): Promise<Ending<T>> {
    const { answer, crash } = await new Promise<Ending<string>>((settle) => {
      this.#asked = { hear, settle };
      this.#post(question);
    });
    return { answer: answer === undefined ? undefined : JSON.parse(answer), crash };
  }

  /** A review that is still under way is given up. */
  review<K extends keyof Reviews>(
    file: StoredFile,
    files: Files,
    question: { kind: K } & Reviews[K]["given"],
  ): Promise<Ending<Reviews[K]["answer"]>> {
    if (this.#asked) this.end();
    this.update(visibleFrom(file, files));
    return this.ask({ kind: "review", request: { name: shortName(file.name), settings: file.settings, question } });
  }

  end(crash?: string): void {
    this.#worker?.terminate();
    this.#worker = undefined;
    this.#sent.clear();
    this.#settle({ crash });
  }

  #settle(ending: Ending<string>): void {
    this.#asked?.settle(ending);
    this.#asked = undefined;
  }

  #post(message: ToWorker): void {
    this.#worker ??= this.#start();
    this.#worker.postMessage(message);
  }

  #start(): Worker {
    const worker = new InlineWorker();
    const hear = (message: FromWorker): void => {
      if (worker !== this.#worker) return;
      if (message.kind === "wrote") this.#sent.set(message.name, undefined);
      if (message.kind === "crashed") this.end(message.reason);
      else if (message.kind === "done") this.#settle({ answer: message.json });
      else this.#asked?.hear(message);
    };
    worker.onmessage = ({ data }: MessageEvent<FromWorker>) => hear(data);
    worker.onerror = (event) => hear({ kind: "crashed", reason: event.message || "the worker did not start" });
    worker.postMessage({ kind: "start", module: this.#module } satisfies ToWorker);
    return worker;
  }
}
