import { byId } from "./dom";
import { Files } from "./files/store";
import { loadLibrary } from "./library";
import { Playground } from "./playground";

async function start(): Promise<void> {
  const module = await loadLibrary();
  new Playground(module, ...(await Files.open()));
  // There is none over plain HTTP. The page then works as long as it stays open.
  navigator.serviceWorker?.register("./offline.js").catch(() => {});
}

start().catch((error: unknown) => {
  byId("log", HTMLElement).textContent =
    `The playground could not start: ${error}. It needs WebAssembly, and must come from a web server.`;
});
