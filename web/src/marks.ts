// The marks of a student's copy of an exercise, task by task.

import { button, byId, element } from "./dom";
import type { Marked, Range, Task } from "./engine/protocol";
import type { StoredFile } from "./files/file";
import { withLineFeeds } from "./files/text";

export class Marks {
  readonly #panel = byId("marks", HTMLElement);
  readonly #score = byId("score", HTMLElement);
  readonly #tasks = byId("tasks", HTMLElement);
  readonly #select: (range: Range) => void;
  /** The version of the file that the marks are for. */
  #marked: StoredFile | undefined;

  constructor(select: (range: Range) => void) {
    this.#select = select;
  }

  /** Marks that are out of date are dimmed until the new ones come. */
  follow(file: StoredFile): void {
    this.#panel.hidden = !file.exercise;
    byId("set-exercise", HTMLElement).hidden = !!file.exercise;
    this.#panel.ariaBusy = `${file.id !== this.#marked?.id || file.text !== this.#marked.text}`;
    if (file.id === this.#marked?.id) return;
    this.#marked = undefined;
    this.#score.textContent = "Marking…";
    this.#tasks.replaceChildren();
  }

  show(file: StoredFile, marked: Marked): void {
    this.#marked = file;
    if (marked.kind === "unusable") {
      this.#score.textContent = "This cannot be marked";
      this.#tasks.replaceChildren(element("li", "loss", marked.reason));
      return;
    }
    const isDone = marked.tasks.every(({ loss }) => loss === null);
    const advice = isDone ? " · Download the file to hand it in" : "";
    this.#score.replaceChildren(element("b", "", `${marked.score} of ${marked.most} points`), advice);
    this.#tasks.replaceChildren(...marked.tasks.map((task) => this.#row(task, file)));
  }

  #row({ name, score, most, loss, place }: Task, file: StoredFile): HTMLElement {
    const goThere = (): void => {
      const from = withLineFeeds(file.text).indexOf(name);
      if (place || from >= 0) this.#select(place ?? { from, to: from + name.length });
    };
    const sign = element("span", loss === null ? "as-literal" : "as-faint", loss === null ? "✓" : "○");
    sign.ariaHidden = "true";
    const parts = [sign, button("quiet", name, goThere), element("span", "as-faint", `${score} of ${most}`)];
    return element("li", "", ...parts, ...(loss === null ? [] : [element("div", "loss", loss)]));
  }
}
