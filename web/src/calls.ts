// The answer of `:calls`, as a tree that folds.

import { element } from "./dom";

/** In a longer tree, the calls below this depth start folded. */
const MOST_UNFOLDED_LINES = 40;
const UNFOLDED_DEPTH = 2;

/** A line is indented by two spaces for each call above it. A very deep one has its depth in brackets. */
function depthOf(line: string): number {
  const [, spaces = "", written] = /^( *)(?:(?<= )\[(\d+)\] )?/.exec(line) ?? [];
  return written === undefined ? spaces.length / 2 : Number(written);
}

/** The lines keep their spaces, so that a copy of the tree is the terminal's text. */
export function drawCalls(text: string): HTMLElement {
  const lines = text.split(/(?<=\n)/);
  const tree = element("div", "answer calls");
  const callers: HTMLElement[] = [];
  lines.forEach((line, at) => {
    const depth = depthOf(line);
    callers.splice(depth);
    const within = callers.at(-1) ?? tree;
    const indent = /^ */.exec(line)?.[0] ?? "";
    const parts = [indent, element("span", "call", line.slice(indent.length))];
    if (depthOf(lines[at + 1] ?? "") <= depth) {
      within.append(element("div", "", ...parts));
      return;
    }
    const caller = within.appendChild(element("details", "", element("summary", "", ...parts)));
    caller.open = lines.length <= MOST_UNFOLDED_LINES || depth < UNFOLDED_DEPTH;
    callers.push(caller);
  });
  return tree;
}
