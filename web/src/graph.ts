// A reduction graph as a picture whose terms can be clicked.

import { element, showWhereCut } from "./dom";
import type { Graph, Point } from "./engine/protocol";

function shape(tag: string, attributes: Record<string, string | number>, ...children: (Node | string)[]): SVGElement {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, `${value}`);
  made.append(...children);
  return made;
}

/** A smooth line from the first point to the last, with an arrow's head there. */
function arrow(points: Point[]): string {
  const [start = { x: 0, y: 0 }, end = start, before = start] = [points[0], points.at(-1), points.at(-2)];
  const bends = points.slice(1, -1).map(({ x, y }, at) => {
    const next = points[at + 2] ?? end;
    return next === end ? `Q${x} ${y} ${end.x} ${end.y}` : `Q${x} ${y} ${(x + next.x) / 2} ${(y + next.y) / 2}`;
  });
  const angle = Math.atan2(end.y - before.y, end.x - before.x);
  const barb = (turn: number): string => `${end.x - 7 * Math.cos(angle + turn)} ${end.y - 7 * Math.sin(angle + turn)}`;
  return `M${start.x} ${start.y}${bends.join("")}L${end.x} ${end.y}M${barb(0.45)}L${end.x} ${end.y}L${barb(-0.45)}`;
}

export function drawGraph({ width, height, terms, steps }: Graph, stepFrom: (input: string) => void): HTMLElement {
  const svg = shape("svg", { width, height, viewBox: `0 0 ${width} ${height}`, role: "group" });
  svg.ariaLabel = "The reduction graph";
  for (const { points, isLeftmost, count } of steps) {
    svg.append(shape("path", { d: arrow(points), class: isLeftmost ? "leftmost" : "" }));
    const middle = points[Math.floor(points.length / 2)];
    if (count > 1 && middle) svg.append(shape("text", { x: middle.x + 14, y: middle.y, class: "count" }, `×${count}`));
  }
  for (const { x, y, width, height, text, textWidth, input, isNormal, isExplored } of terms) {
    const box = shape("rect", { x: x - width / 2, y: y - height / 2, width, height, rx: 6 });
    // Whatever the font, the text has the width that the layout gave it.
    const label = textWidth ? shape("text", { x, y, textLength: textWidth }, text) : shape("title", {}, text);
    const term = shape("g", { class: isNormal ? "normal" : isExplored ? "" : "unexplored" }, box, label);
    svg.append(term);
    if (input === null) continue;
    Object.assign(term, { role: "button", tabIndex: 0, ariaLabel: `Step from ${text}` });
    term.onclick = () => stepFrom(input);
    term.onkeydown = (event) => {
      if (event.key !== "Enter" && event.key !== " ") return;
      event.preventDefault();
      stepFrom(input);
    };
  }
  const isCut = terms.some(({ isNormal, isExplored }) => !isNormal && !isExplored);
  const size = `${isCut ? "Cut at " : ""}${terms.length} ${terms.length === 1 ? "term" : "terms"}`;
  const hasDots = terms.some(({ textWidth }) => textWidth === null);
  const advice = `${hasDots ? "Point at a dot for its term, and click" : "Click a term"} to step from there.`;
  const caption = `${size}. Dark arrows are leftmost steps. ${advice}`;
  const frame = element("div", "graph", svg);
  frame.classList.toggle("dots", hasDots);
  showWhereCut(frame);
  // In a graph that is wider than the page, the start is in sight.
  requestAnimationFrame(() => {
    frame.scrollLeft = ((terms[0]?.x ?? 0) / width) * frame.scrollWidth - frame.clientWidth / 2;
  });
  svg.style.minWidth = `${(hasDots ? 0.5 : 0.75) * width}px`;
  return element("figure", "", frame, element("figcaption", "", caption));
}
