// Lays out a reduction graph. A large one takes a while, so this runs in the worker, where Stop can end it.

import { Graph as Dagre, layout } from "@dagrejs/dagre";
import type { Graph, Point } from "./protocol";

/** The library's `Reductions`. */
interface Reductions {
  terms: [text: string, isNormal: boolean][];
  inputs: (string | null)[];
  steps: [from: number, to: number][];
  explored: number;
}

/** In pixels. */
const TERM_HEIGHT = 30;
const LETTER_WIDTH = 7.8;
const PADDING = 20;
/** With more steps than this, only those that first reach a term are routed, and the others are straight. */
const MOST_ROUTED = 250;
/** With more terms than this, their texts would hide the graph's shape. All but the start and the end are dots. */
const MOST_WRITTEN = 30;
const DOT = 12;

export function layOut({ terms, inputs, steps, explored }: Reductions): Graph {
  const isLarge = terms.length > MOST_WRITTEN;
  const dagre = new Dagre().setGraph({
    nodesep: isLarge ? 2 : 24,
    edgesep: isLarge ? 1 : 20,
    ranksep: 36,
    marginx: 30,
    marginy: 6,
  });
  const isDot = (at: number): boolean => isLarge && at > 0 && !terms[at]?.[1];
  terms.forEach(([text], at) => {
    const [width, height] = isDot(at) ? [DOT, DOT] : [[...text].length * LETTER_WIDTH + PADDING, TERM_HEIGHT];
    dagre.setNode(`${at}`, { width, height });
  });
  const distinct = [...Map.groupBy(steps.entries(), ([, step]) => `${step}`).values()];
  const reached = new Set([0]);
  for (const [from, to] of steps) {
    if (from !== to && (distinct.length <= MOST_ROUTED || !reached.has(to))) dagre.setEdge(`${from}`, `${to}`, {});
    reached.add(to);
  }
  layout(dagre);
  const box = (at: number): Point & { width: number; height: number } => dagre.node(`${at}`);
  const route = (from: number, to: number): Point[] => {
    const [start, end] = [box(from), box(to)];
    const [side, down] = [start.x + start.width / 2, end.y > start.y ? 1 : -1];
    const loop = [0, 22, 22, 0].map((out, at) => ({
      x: side + out,
      y: start.y + ((at < 2 ? -1 : 1) * start.height) / 4,
    }));
    const straight = [
      { x: start.x, y: start.y + (down * start.height) / 2 },
      { x: end.x, y: end.y - (down * end.height) / 2 },
    ];
    return from === to ? loop : (dagre.edge(`${from}`, `${to}`)?.points ?? straight);
  };
  const { width = 0, height = 0 } = dagre.graph();
  return {
    width,
    height,
    terms: terms.map(([text, isNormal], at) => {
      const { x, y, width, height } = box(at);
      return {
        x,
        y,
        width,
        height,
        text,
        textWidth: isDot(at) ? null : width - PADDING,
        input: inputs[at] ?? null,
        isNormal,
        isExplored: at < explored,
      };
    }),
    steps: distinct.flatMap((same) =>
      same.slice(0, 1).map(([at, [from, to]]) => {
        return { points: route(from, to), isLeftmost: steps[at - 1]?.[0] !== from, count: same.length };
      }),
    ),
  };
}
