// Lays out a reduction graph. A large one takes a while, so this runs in the worker, where Stop can end it.

import { Graph as Dagre, layout } from "@dagrejs/dagre";
import { LETTER_WIDTH, TERM_HEIGHT } from "./measures";
import type { Graph, Point } from "./protocol";

/** The library's `Reductions`. */
interface Reductions {
  terms: [text: string, isNormal: boolean][];
  inputs: (string | null)[];
  steps: [from: number, to: number][];
  explored: number;
}

/** With more steps than this, only those that first reach a term are routed, and the others are straight. */
const MOST_ROUTED = 250;

export function layOut({ terms, inputs, steps, explored }: Reductions): Graph {
  const dagre = new Dagre().setGraph({ nodesep: 24, ranksep: 36, marginx: 30, marginy: 6 });
  terms.forEach(([text], at) => {
    dagre.setNode(`${at}`, { width: [...text].length * LETTER_WIDTH + 20, height: TERM_HEIGHT });
  });
  const distinct = [...Map.groupBy(steps.entries(), ([, step]) => `${step}`).values()];
  const reached = new Set([0]);
  for (const [from, to] of steps) {
    if (from !== to && (distinct.length <= MOST_ROUTED || !reached.has(to))) dagre.setEdge(`${from}`, `${to}`, {});
    reached.add(to);
  }
  layout(dagre);
  const box = (at: number): Point & { width: number } => dagre.node(`${at}`);
  const route = (from: number, to: number): Point[] => {
    const [start, end] = [box(from), box(to)];
    const [side, half] = [start.x + start.width / 2, TERM_HEIGHT / 2];
    const loop = [0, 22, 22, 0].map((out, at) => ({ x: side + out, y: start.y + (at < 2 ? -8 : 8) }));
    const straight = [
      { x: start.x, y: start.y + half },
      { x: end.x, y: end.y + (end.y > start.y ? -half : half) },
    ];
    return from === to ? loop : (dagre.edge(`${from}`, `${to}`)?.points ?? straight);
  };
  const { width = 0, height = 0 } = dagre.graph();
  return {
    width,
    height,
    terms: terms.map(([text, isNormal], at) => {
      const { x, y, width } = box(at);
      return { x, y, width, text, input: inputs[at] ?? null, isNormal, isExplored: at < explored };
    }),
    steps: distinct.flatMap((same) =>
      same.slice(0, 1).map(([at, [from, to]]) => {
        return { points: route(from, to), isLeftmost: steps[at - 1]?.[0] !== from, count: same.length };
      }),
    ),
  };
}
