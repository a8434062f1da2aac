// The files of examples/, and the things to try on the first screen.

import type { Settings } from "./files/file";
import type { TextFile } from "./fragment";
import tour from "./tour.lam?raw";

export interface Example extends TextFile {
  /** For a file whose extension tells nothing, the syntax that its comment says to run it with. */
  syntax: string | undefined;
  isExercise: boolean;
}

const texts = import.meta.glob<string>(["../../examples/*", "../../examples/homework/exercise.lc", "!**/*.rs"], {
  query: "?raw",
  import: "default",
  eager: true,
});

export const EXAMPLES: Example[] = Object.entries(texts).map(([path, text]) => ({
  name: path.replace("../../examples/", ""),
  text,
  syntax: /--syntax (\w+)/.exec(text)?.[1],
  isExercise: path.includes("/homework/"),
}));

export interface Door {
  title: string;
  /** They run with these, whatever the file's are. */
  settings: Settings;
  /** One that they need in the editor. */
  file?: TextFile;
  inputs: string[];
}

export const DOORS: Door[] = [
  {
    title: "A lambda calculus course",
    settings: { syntax: "textbook" },
    inputs: [":step (λx.x x) ((λy.y) z)", ":to reductions (λx.x x) ((λy.y) z)", ":type λf.λg.λx.f (g x)"],
  },
  {
    title: "Lambada",
    settings: {},
    inputs: [":trace u (u u)", ":shortest #2", ":to diagram churchPred"],
  },
  {
    title: "A program",
    settings: {},
    file: { name: "tour.lam", text: tour },
    inputs: [":trace fac 2", ":calls fib 4", "mean [1, 2, 6]"],
  },
];
