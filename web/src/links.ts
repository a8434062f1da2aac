// The address bar: making a link, opening one, and going back from it.
//
// Each entry of the tab's history remembers its file. It has a link only while that is true to the file.

import type { Console } from "./console";
import { onClick } from "./dom";
import type { Job } from "./engine/engine";
import type { Status } from "./engine/protocol";
import type { Desk } from "./file-bar";
import type { StoredFile } from "./files/file";
import type { Files } from "./files/store";
import { fromFragment, LinkError, type Shared, toFragment } from "./fragment";
import { syntaxOf } from "./language";
import { copyToClipboard, gather, receive, tryExercise } from "./sharing";

/** An input, and its file as it was before. */
interface Input {
  job: Job;
  line: string;
  file: StoredFile;
}

function contents({ files, typed, input }: Shared): string {
  const parts = [
    "the file",
    ...files.map(({ name }) => name),
    ...(typed.some(({ effect }) => effect === "defines") ? ["the prompt's definitions"] : []),
    "the settings",
    ...(input === "" ? [] : ["the last input"]),
  ];
  return `it holds ${parts.slice(0, -1).join(", ")} and ${parts.at(-1)}`;
}

export class Links {
  readonly #module: WebAssembly.Module;
  readonly #files: Files;
  readonly #desk: Desk;
  readonly #console: Console;
  /** The last input, and the one before, since the last may turn out to be a key of the stepper. */
  #inputs: Input[] = [];
  /** The file that the address stands for. There is none while a link is being opened. */
  #shown: StoredFile | undefined;

  constructor(module: WebAssembly.Module, files: Files, desk: Desk, console: Console) {
    [this.#module, this.#files, this.#desk, this.#console] = [module, files, desk, console];
    onClick("share", () => this.#share(false));
    onClick("set-exercise", () => this.#share(true));
    addEventListener("popstate", () => this.follow());
  }

  started(job: Job, line: string, file: StoredFile): void {
    this.#inputs = [...this.#inputs.slice(-1), { job, line, file }];
    if (!job.isUnasked) this.#setAddress("");
  }

  ended(job: Job, { steered }: Status): void {
    if (steered && this.#inputs.at(-1)?.job === job) this.#inputs.pop();
  }

  show(file: StoredFile): void {
    if (this.#shown && (this.#shown.id !== file.id || this.#shown.text !== file.text)) this.#setAddress("");
  }

  /** Opens what the address stands for. */
  async follow(): Promise<void> {
    const [{ hash }, visited] = [location, this.#files.get(history.state?.file)];
    const known = visited?.isDeleted ? undefined : visited;
    this.#shown = undefined;
    try {
      const shared = hash.length > 1 ? await fromFragment(hash) : undefined;
      // Another link has come meanwhile.
      if (location.hash !== hash) return;
      const file = known ?? (shared && receive(shared, this.#files));
      if (file) this.#desk.open(file);
      this.#setAddress(hash);
      if (shared?.input) this.#console.submit(shared.input, { isUnasked: true });
    } catch (error) {
      this.#shown = this.#desk.file;
      this.#report(error);
    }
  }

  #setAddress(fragment: string): void {
    this.#shown = this.#desk.file;
    const state = { file: this.#shown.id };
    // Safari throws at a hundred of these in ten seconds.
    if (location.hash === fragment && history.state?.file === state.file) return;
    history.replaceState(state, "", location.pathname + location.search + fragment);
  }

  #report(error: unknown): void {
    this.#console.log.say("error", error instanceof LinkError ? error.message : String(error));
  }

  async #share(isExercise: boolean): Promise<void> {
    const { file } = this.#desk;
    const last = this.#inputs.findLast((input) => input.file.id === file.id && !isExercise);
    const input = { text: last?.line ?? "", syntax: syntaxOf(this.#console.prompt.view.state) };
    // The reader runs the last input, so it must find what that found. A statement that has been moved is in the text.
    const typed = isExercise || file.typed.length === 0 ? [] : (last?.file ?? file).typed;
    const settings = last?.job.settings ?? file.settings;
    const gathering = gather(this.#module, { ...file, typed, settings }, this.#files, input);
    const trying = isExercise ? tryExercise(this.#module, file, this.#files) : undefined;
    const fragment = Promise.all([gathering, trying]).then(([{ shared }]) => toFragment({ ...shared, isExercise }));
    const copying = copyToClipboard(fragment.then((made) => new URL(made, location.href).href));
    try {
      const [{ shared, missing }, made, isCopied] = await Promise.all([gathering, fragment, copying]);
      this.#setAddress(made);
      const where = isCopied ? "is copied" : "is in the address bar";
      const marking = `each student gets a copy that is marked as they work, and this text earns ${await trying}`;
      this.#console.log.say("note", `the link ${where}; ${isExercise ? marking : contents(shared)}`);
      if (missing.length > 0) this.#console.log.say("error", `it lacks ${missing.join(", ")}: there is no such file`);
    } catch (error) {
      this.#report(error);
    }
  }
}
