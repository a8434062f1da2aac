// The answers, each under the input that it belongs to.

import { byId, element, imageSource, onClick } from "./dom";
import type { Block, Piece } from "./engine/protocol";

/** The oldest entries go once the log holds more than this. */
const MOST_CHARACTERS = 2_000_000;
const MOST_ENTRIES = 1000;
const LONGEST_ECHO = 10_000;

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

  get columns(): number {
    if (!this.#ruler) return 80;
    const { fontSize, fontFamily } = getComputedStyle(this.#log);
    this.#ruler.font = `${fontSize} ${fontFamily}`;
    return Math.max(20, Math.floor(this.#log.clientWidth / this.#ruler.measureText("0").width));
  }

  begin(sign: string, input: Piece[]): void {
    const isLong = input.reduce((sum, { text }) => sum + text.length, 0) > LONGEST_ECHO;
    const start = (): string => `${input.map(({ text }) => text).join("")}`.slice(0, LONGEST_ECHO);
    this.#entry = undefined;
    this.#add(element("div", "echo", element("span", "as-rule", sign), isLong ? `${start()}…` : nodes(input)), 0);
    this.#follows = true;
  }

  write({ kind, pieces }: Block): void {
    const last = this.#entry?.lastElementChild;
    const size = pieces.reduce((sum, { text }) => sum + text.length, 0);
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
