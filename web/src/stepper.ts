// The stepper: a term whose redexes can be clicked, and its diagram.

import { byId, element, imageSource, onClick, showWhereCut } from "./dom";
import type { Action, StepView } from "./engine/protocol";

const MILLISECONDS_A_STEP = 700;
const LONGEST_LABEL = 80;

export class Stepper {
  readonly #panel = byId("stepper", HTMLElement);
  readonly #term = byId("term", HTMLElement);
  readonly #diagram = byId("diagram", HTMLImageElement);
  readonly #back = onClick("back", () => this.#move({ kind: "key", line: "back" }));
  readonly #forward = onClick("forward", () => this.#move({ kind: "key", line: "next" }));
  readonly #over = onClick("over", () => this.#move({ kind: "key", line: "over" }));
  readonly #paging = byId("paging", HTMLElement);
  readonly #more = onClick("more", () => this.#move({ kind: "key", line: "" }));
  readonly #play = onClick("play", () => (this.#playing ? this.pause() : this.#playOn()));
  readonly #ask: (action: Action) => Promise<unknown>;
  readonly #giveFocusAway: () => void;
  #view: StepView | null = null;
  /** Stands for one press of Play, until the pause. */
  #playing: symbol | undefined;
  /** A mark's number holds only for the term that it was clicked in. */
  #isMoving = false;

  constructor(ask: (action: Action) => Promise<unknown>, giveFocusAway: () => void) {
    this.#ask = ask;
    this.#giveFocusAway = giveFocusAway;
    onClick("close", () => this.close());
    onClick("step-here", () => this.#move({ kind: "key", line: "next" }));
    showWhereCut(this.#term);
  }

  get steps(): number | undefined {
    return this.#view?.steps;
  }

  show(view: StepView | null): void {
    if (JSON.stringify(view) === JSON.stringify(this.#view)) return;
    const focused = document.activeElement;
    const hadFocus = this.#panel.contains(focused) || this.#paging.contains(focused);
    this.#view = view;
    this.#panel.hidden = view === null || view.isPaging;
    this.#paging.hidden = !view?.isPaging;
    if (view === null || view.isValue) this.pause();
    if (view !== null && !view.isPaging) this.#draw(view);
    // The keyboard keeps its place when what had the focus is gone.
    if (!hadFocus || (view !== null && focused?.checkVisibility() && !focused.matches(":disabled"))) return;
    const next = this.#term.querySelector<HTMLElement>(".next > [role=button]");
    const heir = view?.isPaging ? this.#more : (next ?? [this.#forward, this.#back].find((one) => !one.disabled));
    if (view !== null && heir) heir.focus();
    else this.#giveFocusAway();
  }

  close(): void {
    this.#move({ kind: "key", line: "quit" });
  }

  pause(): void {
    this.#playing = undefined;
    this.#play.textContent = "Play";
  }

  #draw(view: StepView): void {
    const advice = view.redexes.length > 1 ? " · click any redex" : "";
    byId("stepper-state", HTMLElement).replaceChildren(
      element("b", "", `Step ${view.steps}`),
      ` · strategy ${view.strategy}`,
      view.isValue ? " · the value" : advice,
    );
    this.#back.disabled = view.steps === 0;
    this.#forward.disabled = this.#over.disabled = this.#play.disabled = view.isValue;
    this.#term.replaceChildren(this.#nested(view), view.isCut ? " …" : "");
    this.#term.classList.toggle("long", view.term.length > 160);
    const next = this.#term.querySelector<HTMLElement>(".next");
    this.#term.scrollTop = (next?.offsetTop ?? 0) - this.#term.clientHeight / 3;
    this.#diagram.hidden = view.diagram === null;
    if (view.diagram !== null) this.#diagram.src = imageSource(view.diagram);
  }

  /** Each redex holds those inside it. The first piece of its own text takes the keyboard. */
  #nested({ term, redexes, next, isCut }: StepView): HTMLElement {
    const whole = element("span", "");
    const open: { span: HTMLElement; to: number; label?: string }[] = [];
    let at = 0;
    const writeUpTo = (end: number): void => {
      const inner = open.at(-1);
      if (end > at) {
        const text = term.slice(at, end);
        (inner?.span ?? whole).append(inner ? this.#handle(text, inner.label) : text);
        delete inner?.label;
      }
      at = Math.max(at, end);
    };
    const closeBefore = (end: number): void => {
      for (let inner = open.at(-1); inner && inner.to <= end; inner = open.at(-1)) {
        writeUpTo(inner.to);
        open.pop();
      }
      writeUpTo(end);
    };
    redexes.forEach(({ from, to }, mark) => {
      closeBefore(from);
      const span = element("span", mark === next ? "redex next" : "redex");
      // Its underline is a part of it, and so is all its text that no inner redex has.
      span.onclick = (event) => {
        event.stopPropagation();
        // A long term is shown around the strategy's redex, whose number is not known.
        const isOnlyNext = isCut && redexes.length === 1 && mark === next;
        if (!this.#isMoving) this.#move(isOnlyNext ? { kind: "key", line: "next" } : { kind: "contract", mark });
      };
      span.style.setProperty("--depth", `${Math.min(open.length, 3)}`);
      (open.at(-1)?.span ?? whole).append(span);
      open.push({ span, to, label: `Redex ${term.slice(from, Math.min(to, from + LONGEST_LABEL))}` });
    });
    closeBefore(term.length);
    return whole;
  }

  #handle(text: string, label?: string): HTMLElement {
    const handle = element("span", "handle", text);
    if (label === undefined) return handle;
    handle.onkeydown = (event) => {
      if (event.key !== "Enter" && event.key !== " ") return;
      event.preventDefault();
      handle.click();
    };
    return Object.assign(handle, { role: "button", tabIndex: 0, ariaLabel: label });
  }

  #move(action: Action): void {
    this.pause();
    void this.#send(action);
  }

  async #send(action: Action): Promise<void> {
    this.#isMoving = true;
    await this.#ask(action);
    this.#isMoving = false;
  }

  async #playOn(): Promise<void> {
    const press = Symbol();
    this.#playing = press;
    this.#play.textContent = "Pause";
    while (this.#playing === press) {
      const before = this.steps;
      await this.#send({ kind: "key", line: "next" });
      if (this.steps === before && this.#playing === press) this.pause();
      await new Promise((wake) => setTimeout(wake, MILLISECONDS_A_STEP));
    }
  }
}
