// The answers, each under the input that it belongs to.

import { drawCalls } from "./calls";
import { byId, element, imageSource, onClick } from "./dom";
import type { Block, Piece, Room } from "./engine/protocol";

/** The oldest entries go once the log holds more than this. */
const MOST_CHARACTERS = 2_000_000;
const MOST_ENTRIES = 1000;
const LONGEST_ECHO = 10_000;
/** A page of a trace leaves room for its input above it, and for the button below. */
const ROWS_AROUND_A_PAGE = 6;
const LEAST_ROWS = 16;

function nodes(pieces: Piece[]): DocumentFragment {
  const fragment = document.createDocumentFragment();
  for (const { role, text } of pieces) fragment.append(role === "plain" ? text : element("span", `as-${role}`, text));
  return fragment;
}

export class Log {
  readonly #log = byId("log", HTMLElement);
  readonly #scroller = byId("scroller", HTMLElement);
  readonly #sizes = new Map<HTMLElement, number>();
  readonly #ruler = element("canvas", "").getContext("2d");
  readonly #clear = onClick("clear", () => this.#empty());
  readonly #held: HTMLElement[] = [];
  #size = 0;
  #entry: HTMLElement | undefined;
  /** Whether the end stays in view. It does not while the user reads further up. */
  #follows = false;

  constructor() {
    const scroller = this.#scroller;
    let top = 0;
    scroller.onscroll = () => {
      const isAtEnd = scroller.scrollHeight - scroller.scrollTop - scroller.clientHeight < 8;
      this.#follows = isAtEnd || (this.#follows && scroller.scrollTop >= top);
      top = scroller.scrollTop;
    };
    const resizes = new ResizeObserver(() => {
      if (this.#follows) scroller.scrollTop = scroller.scrollHeight;
    });
    resizes.observe(this.#log);
    resizes.observe(scroller);
  }

  get room(): Room {
    const { fontSize, fontFamily, lineHeight } = getComputedStyle(this.#log);
    if (this.#ruler) this.#ruler.font = `${fontSize} ${fontFamily}`;
    const columns = this.#ruler ? this.#log.clientWidth / this.#ruler.measureText("0").width : 80;
    const rows = this.#scroller.clientHeight / Number.parseFloat(lineHeight) - ROWS_AROUND_A_PAGE;
    return { columns: Math.max(20, Math.floor(columns)), rows: Math.max(LEAST_ROWS, Math.floor(rows)) };
  }

  begin(sign: string, input: Piece[]): void {
    const isLong = input.reduce((sum, { text }) => sum + text.length, 0) > LONGEST_ECHO;
    const start = (): string => `${input.map(({ text }) => text).join("")}`.slice(0, LONGEST_ECHO);
    this.#entry = undefined;
    this.#add(element("div", "echo", element("span", "as-rule", sign), isLong ? `${start()}…` : nodes(input)), 0);
    this.#follows = true;
  }

  write({ kind, pieces }: Block): void {
    const size = pieces.reduce((sum, { text }) => sum + text.length, 0);
    if (kind === "step") for (const line of this.#held.splice(0)) line.hidden = false;
    if (kind === "chosen") this.#markChosen(pieces);
    else if (kind === "calls") this.#add(drawCalls(pieces.map(({ text }) => text).join("")), size);
    else this.#append(kind, pieces, size);
  }

  /** While the stepper waits, the log ends in its term. The lines that prepare the next step come with that step. */
  holdUnfoldings(): void {
    let line = this.#entry?.lastElementChild;
    for (; line instanceof HTMLElement && line.matches(".unfolding"); line = line.previousElementSibling) {
      line.hidden = true;
      this.#held.push(line);
    }
  }

  #markChosen(pieces: Piece[]): void {
    for (const line of this.#held.splice(0)) line.remove();
    [...this.#log.querySelectorAll(".step")].at(-1)?.replaceChildren(nodes(pieces));
  }

  #append(kind: Block["kind"], pieces: Piece[], size: number): void {
    const last = this.#entry?.lastElementChild;
    // Whole lines get a block of their own, so that those before them need no new layout.
    const isMidLine = last?.classList.contains(kind) && !last.lastChild?.textContent?.endsWith("\n");
    if (last && isMidLine) this.#add(nodes(pieces), size, last);
    else this.#add(element("div", `answer ${kind}`, nodes(pieces)), size);
  }

  figure(figure: HTMLElement): void {
    this.#add(figure, 50_000);
  }

  picture(svg: string): void {
    this.#add(Object.assign(element("img", "picture"), { src: imageSource(svg), alt: "A picture of the term" }), 1000);
  }

  /** What the page itself has to say. */
  say(severity: "note" | "error", message: string, ...more: Node[]): void {
    const label = element("span", `as-${severity}`, severity);
    this.#add(element("div", "said", label, `: ${message} `, ...more), 0);
    this.#follows = true;
  }

  #empty(): void {
    this.#log.replaceChildren();
    this.#sizes.clear();
    [this.#size, this.#entry, this.#clear.disabled] = [0, undefined, true];
  }

  #add(node: Node, size: number, within?: Element): void {
    this.#clear.disabled = false;
    this.#entry ??= this.#log.appendChild(element("div", "entry"));
    (within ?? this.#entry).append(node);
    this.#sizes.set(this.#entry, (this.#sizes.get(this.#entry) ?? 0) + size);
    this.#size += size;
    for (const [oldest, itsSize] of this.#sizes) {
      if (oldest === this.#entry || (this.#size <= MOST_CHARACTERS && this.#sizes.size <= MOST_ENTRIES)) break;
      oldest.remove();
      this.#sizes.delete(oldest);
      this.#size -= itsSize;
    }
  }
}
