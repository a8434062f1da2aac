// The prompt, the log and the stepper, as one screen for the engine.

import { button, byId, download, onClick } from "./dom";
import { Engine, type Screen } from "./engine";
import { setLanguage, syntaxOf } from "./language";
import { highlight } from "./library";
import { Log } from "./log";
import { Prompt } from "./prompt";
import type { Request, Shown, Status } from "./protocol";
import { Stepper } from "./stepper";

/** A file cannot make the page download more than this unasked. */
const MOST_DOWNLOADS = 3;

export interface ConsoleActions {
  submit(line: string): void;
  ended(status: Status): void;
  fileName(): string;
}

export class Console implements Screen {
  readonly log = new Log();
  readonly engine: Engine;
  readonly prompt: Prompt;
  readonly #actions: ConsoleActions;
  readonly #stepper: Stepper;
  readonly #sign = byId("prompt-sign", HTMLElement);
  readonly #progress = byId("progress", HTMLElement);
  readonly #stop = onClick("stop", () => this.#interrupt());
  /** Requests that the user did not make, whose downloads wait for a click. */
  readonly #unasked = new WeakSet<Request>();
  #downloadsLeft = 0;

  constructor(module: WebAssembly.Module, actions: ConsoleActions) {
    this.#actions = actions;
    this.engine = new Engine(module, this);
    this.prompt = new Prompt(actions.submit);
    this.#stepper = new Stepper(
      (request) => this.engine.ask(request),
      () => this.prompt.view.focus(),
    );
    document.addEventListener("keydown", (event) => {
      const isCopying = getSelection()?.isCollapsed === false;
      const isControlC = event.ctrlKey && event.key === "c" && !isCopying;
      if (!isControlC && (event.key !== "Escape" || event.defaultPrevented)) return;
      if (this.engine.isBusy) this.#interrupt();
      else if (this.#stepper.steps !== undefined) void this.engine.ask({ kind: "step", step: "Leave" });
      else if (isControlC && this.prompt.view.hasFocus) this.prompt.clear();
    });
  }

  /** Tells whether the line was an input, and not empty or a key of the stepper. */
  async run(line: string, from: "user" | "link"): Promise<boolean> {
    const request: Request = { kind: "input", line };
    const mayBeKey = this.#stepper.steps !== undefined;
    if (from === "link") this.#unasked.add(request);
    this.#stepper.pause();
    const done = this.engine.ask(request);
    const isInput = line.trim() !== "" && !(mayBeKey && (await done)?.steered);
    if (isInput) this.prompt.remember(line);
    return isInput;
  }

  columns(): number {
    return this.log.columns;
  }

  started(request: Request): void {
    this.#downloadsLeft = this.#unasked.has(request) ? 0 : MOST_DOWNLOADS;
    if (request.kind === "runEdited") this.log.begin("", [{ role: "faint", text: this.#actions.fileName() }]);
    if (request.kind === "input" && request.line.trim() !== "") {
      this.log.begin(this.#sign.textContent, highlight(request.line, syntaxOf(this.prompt.view.state)));
    }
  }

  show(shown: Shown): void {
    switch (shown.kind) {
      case "text":
        this.log.text(shown.pieces);
        break;
      case "picture":
        this.log.picture(shown.svg);
        break;
      case "progress":
        this.#progress.textContent = shown.line;
        break;
      case "download": {
        const save = (): void => download(shown.name, shown.bytes);
        if (this.#downloadsLeft-- > 0) save();
        else this.log.say("note", "a file is ready", button("quiet", `Save ${shown.name}`, save));
      }
    }
  }

  ended(status: Status): void {
    this.#progress.textContent = "";
    this.#sign.textContent = (status.stepper ? `step ${status.stepper.steps} ` : "") + status.prompt;
    this.#stepper.show(status.stepper);
    setLanguage(this.prompt.view, { syntax: status.promptSyntax, vocabulary: status.vocabulary });
    this.#actions.ended(status);
  }

  lost(reason?: string): void {
    this.#progress.textContent = "";
    this.#stepper.show(null);
    const cause = /call stack|recursion/.test(reason ?? "")
      ? "the term is nested too deeply for this browser"
      : `the evaluator failed (${reason})`;
    if (reason === undefined) this.log.say("note", "stopped; your definitions are kept");
    else this.log.say("error", `${cause}; your definitions are kept`);
  }

  setBusy(isBusy: boolean): void {
    if (!isBusy && document.activeElement === this.#stop) this.prompt.view.focus();
    this.#stop.disabled = !isBusy;
    byId("log", HTMLElement).ariaBusy = `${isBusy}`;
  }

  #interrupt(): void {
    this.#stepper.pause();
    this.engine.stop();
  }
}
