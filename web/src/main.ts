import { byId } from "./dom";
import { loadLibrary } from "./library";
import { Playground } from "./playground";

loadLibrary().then(
  (module) => new Playground(module),
  (error: unknown) => {
    byId("log", HTMLElement).textContent =
      `The playground could not start: ${error}. It needs WebAssembly, and must come from a web server.`;
  },
);
