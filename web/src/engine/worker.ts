// Holds a session, and answers one question at a time.

import init, { Session } from "../wasm/lambada_web";
import { layOut } from "./layout";
import type { FromWorker, Listener, ToWorker } from "./protocol";

function post(message: FromWorker): void {
  postMessage(message);
}

const listener: Listener = {
  text: (blocks) => post({ kind: "text", blocks: JSON.parse(blocks) }),
  picture: (svg) => post({ kind: "picture", svg }),
  reductions: (graph) => post({ kind: "graph", graph: layOut(JSON.parse(graph)) }),
  journal: (entry) => post({ kind: "journal", entry: JSON.parse(entry) }),
  wrote: (name, bytes) => post({ kind: "wrote", name, bytes }),
  progress: (line) => post({ kind: "progress", line }),
};

let starting: Promise<Session>;

self.onmessage = async ({ data }: MessageEvent<ToWorker>): Promise<void> => {
  if (data.kind === "start") {
    starting = init({ module_or_path: data.module }).then(() => new Session(listener));
    return;
  }
  try {
    const session = await starting;
    if (data.kind !== "file") {
      post({ kind: "done", json: session[data.kind](JSON.stringify(data.request, wellFormed)) });
    } else if (data.file) {
      const { content, syntax } = data.file;
      session.set_file(data.name, typeof content === "string" ? new TextEncoder().encode(content) : content, syntax);
    } else {
      session.remove_file(data.name);
    }
  } catch (error) {
    post({ kind: "crashed", reason: String(error) });
  }
};

/** Rust's strings cannot hold half of a surrogate pair. */
function wellFormed(_: string, value: unknown): unknown {
  return typeof value === "string" ? value.toWellFormed() : value;
}
