// The files of examples/, and the things to try on the first screen.

import type { TextFile } from "./fragment";

export interface Example extends TextFile {
  /** For a file whose extension tells nothing, the syntax that its comment says to run it with. */
  syntax: string | undefined;
}

const texts = import.meta.glob<string>("../../examples/*", { query: "?raw", import: "default", eager: true });

export const EXAMPLES: Example[] = Object.entries(texts).map(([path, text]) => ({
  name: path.slice(path.lastIndexOf("/") + 1),
  text,
  syntax: /--syntax (\w+)/.exec(text)?.[1],
}));

export interface Door {
  title: string;
  /** They run with the default settings, whatever the file's are. */
  inputs: string[];
}

export const DOORS: Door[] = [
  {
    title: "A lambda calculus course",
    inputs: [":step (λx.x x) ((λy.y) z)", ":to reductions (λx.x x) ((λy.y) z)", ":type λf.λg.λx.f (g x)"],
  },
  {
    title: "Lambada",
    inputs: [":trace u (u u)", "map (\\n -> mul n n) [1, 2, 3]", ":to diagram churchPred"],
  },
];
