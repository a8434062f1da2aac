// The files of examples/, and the things to try on the first screen.

import type { TextFile } from "./protocol";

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
  syntax: string;
  inputs: string[];
}

export const DOORS: Door[] = [
  {
    title: "A lambda calculus course",
    syntax: "textbook",
    inputs: [":step (λf.λx.f (f x)) ((λy.y) g) a", ":trace (λx.λy.x y) y", ":type λf.λg.λx.f (g x)"],
  },
  {
    title: "Lambada",
    syntax: "auto",
    inputs: [":trace u (u u)", "map (\\n -> mul n n) [1, 2, 3]", ":to diagram churchPred"],
  },
];
