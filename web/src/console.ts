// The prompt, the log and the stepper, as one screen for the engine.

import { byId, element, onClick } from "./dom";
import { Engine, type Job, type Screen } from "./engine/engine";
import type { Room, Status, Told } from "./engine/protocol";
import type { StoredFile } from "./files/file";
import type { Files } from "./files/store";
import type { Bytes } from "./files/text";
import { drawGraph } from "./graph";
import { setLanguage, syntaxOf } from "./language";
import { highlight } from "./library";
import { Log } from "./log";
import { Prompt } from "./prompt";
import { Stepper } from "./stepper";

export type Manner = Pick<Job, "settings" | "isUnasked">;

export interface ConsoleActions {
  file(): StoredFile;
  /** A line has started that is an input, as far as is known. */
  started(job: Job, line: string, file: StoredFile): void;
  ended(status: Status, job: Job, file: StoredFile): void;
  wrote(name: string, bytes: Bytes, job: Job): void;
}

export class Console implements Screen {
  readonly log = new Log();
  readonly engine: Engine;
  readonly prompt = new Prompt((line) => this.submit(line));
  readonly #actions: ConsoleActions;
  readonly #stepper: Stepper;
  readonly #sign = byId("prompt-sign", HTMLElement);
  readonly #progress = byId("progress", HTMLElement);
  readonly #stop = onClick("stop", () => this.#interrupt());
  /** The prompt's sign outside the stepper. */
  #plainSign = this.#sign.textContent;

  constructor(module: WebAssembly.Module, files: Files, actions: ConsoleActions) {
    this.#actions = actions;
    this.engine = new Engine(module, files, this);
    this.#stepper = new Stepper(
      (action) => this.engine.ask({ file: actions.file().id, action }),
      () => this.prompt.view.focus(),
    );
    document.addEventListener("keydown", (event) => {
      const isCopying = getSelection()?.isCollapsed === false || event.target instanceof HTMLInputElement;
      const isControlC = event.ctrlKey && event.key === "c" && !isCopying;
      if (!isControlC && (event.key !== "Escape" || event.defaultPrevented)) return;
      if (this.engine.isBusy) this.#interrupt();
      else if (this.#stepper.steps !== undefined) this.#stepper.close();
      else if (isControlC && this.prompt.view.hasFocus) this.prompt.clear();
    });
  }

  submit(line: string, manner: Manner = {}): void {
    const mayBeKey = this.#stepper.steps !== undefined;
    this.#stepper.pause();
    if (!mayBeKey) this.prompt.remember(line);
    void this.engine.ask({ file: this.#actions.file().id, action: { kind: "input", line }, ...manner }).then((end) => {
      if (mayBeKey && !end?.steered) this.prompt.remember(line);
    });
  }

  /** An open stepper starts again under the settings as they now are. */
  refit(): void {
    this.#stepper.pause();
    if (this.#stepper.steps !== undefined)
      void this.engine.ask({ file: this.#actions.file().id, action: { kind: "refit" } });
  }

  room(): Room {
    return this.log.room;
  }

  started(job: Job, file: StoredFile): void {
    const { action } = job;
    if (action.kind === "run") this.log.begin("", [{ role: "faint", text: file.name }]);
    if (action.kind === "input" && action.line.trim() !== "") {
      this.log.begin(this.#sign.textContent, highlight(action.line, syntaxOf(this.prompt.view.state)));
      this.#actions.started(job, action.line, file);
    }
  }

  show(told: Exclude<Told, { kind: "journal" }>, job: Job): void {
    switch (told.kind) {
      case "text":
        for (const block of told.blocks) this.log.write(block);
        break;
      case "picture":
        this.log.picture(told.svg);
        break;
      case "graph": {
        // Its terms are written for these settings.
        const settings = job.settings ?? this.#actions.file().settings;
        this.log.figure(drawGraph(told.graph, (input) => this.submit(`:step ${input}`, { settings })));
        break;
      }
      case "progress":
        this.#progress.textContent = told.line;
        break;
      case "wrote":
        this.#actions.wrote(told.name, told.bytes, job);
    }
  }

  ended(status: Status, job: Job, file: StoredFile): void {
    this.#plainSign = status.prompt;
    this.#showStepper(status.stepper);
    if (status.stepper?.isPaging === false) this.log.holdUnfoldings();
    setLanguage(this.prompt.view, { syntax: status.syntax, vocabulary: status.vocabulary });
    this.#actions.ended(status, job, file);
    // The prompt goes back to the file's own settings.
    if (job.settings) void this.engine.ask({ file: job.file, action: { kind: "look" } });
  }

  lost({ action }: Job, reason?: string): void {
    this.#showStepper(null);
    // The visitor's next request meets the same fault, if it is one that lasts.
    if (action.kind === "look") return;
    const cause = /call stack|recursion/.test(reason ?? "")
      ? "the term is nested too deeply for this browser"
      : `the evaluator failed (${reason})`;
    if (reason === undefined) this.log.say("note", "stopped; your definitions are kept");
    else this.log.say("error", `${cause}; your definitions are kept`);
  }

  queued([running, ...waiting]: Job[]): void {
    if (!running && document.activeElement === this.#stop) this.prompt.view.focus();
    this.#stop.disabled = !running;
    byId("log", HTMLElement).ariaBusy = `${!!running}`;
    const lines = waiting.flatMap(({ action }) => {
      const line = action.kind === "run" ? "Run" : action.kind === "input" ? action.line.slice(0, 200) : "";
      return line.trim() === "" ? [] : [element("div", "", `waiting: ${line}`)];
    });
    byId("waiting", HTMLElement).replaceChildren(...lines);
  }

  #showStepper(view: Status["stepper"]): void {
    this.#progress.textContent = "";
    this.#sign.textContent = (view?.isPaging ? "more " : view ? `step ${view.steps} ` : "") + this.#plainSign;
    this.#stepper.show(view);
  }

  #interrupt(): void {
    this.#stepper.pause();
    this.engine.stop();
  }
}
