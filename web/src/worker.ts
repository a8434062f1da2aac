// Holds the session, and answers one request at a time.

import type { Done, FromWorker, Listener, Request, ToWorker } from "./protocol";
import init, { Session, Step } from "./wasm/lambada_web";

function post(message: FromWorker): void {
  postMessage(message);
}

const listener: Listener = {
  text: (pieces) => post({ kind: "text", pieces: JSON.parse(pieces) }),
  picture: (svg) => post({ kind: "picture", svg }),
  download: (name, bytes) => post({ kind: "download", name, bytes }),
  progress: (line) => post({ kind: "progress", line }),
};

function carryOut(session: Session, request: Request, isReplay: boolean): Pick<Done, "steered" | "checked"> {
  switch (request.kind) {
    case "addFile":
      session.add_file(request.name, request.bytes);
      break;
    case "edit":
      session.edit(request.file.name, request.file.text);
      break;
    case "followSyntax":
      session.follow_syntax();
      break;
    case "set":
      session.set(request.name, request.value);
      break;
    case "resetSettings":
      session.reset_settings();
      break;
    case "runEdited":
      session.run_edited();
      break;
    case "input":
      if (!isReplay && session.steer(request.line)) return { steered: true };
      if (request.line.trim() !== "") session.input(request.line);
      break;
    case "step":
      session.step(Step[request.step]);
      break;
    case "contract":
      session.contract(request.mark);
      break;
    case "check":
      return { checked: JSON.parse(session.check(request.file.name, request.file.text)) };
  }
  return {};
}

let starting: Promise<Session>;

self.onmessage = async ({ data }: MessageEvent<ToWorker>): Promise<void> => {
  if (data.kind === "start") {
    starting = init({ module_or_path: data.module }).then(() => new Session(listener));
    return;
  }
  try {
    const session = await starting;
    session.set_columns(data.columns);
    session.set_replaying(data.isReplay);
    const result = carryOut(session, data.request, data.isReplay);
    post({ kind: "done", status: JSON.parse(session.finish()), ...result });
  } catch (error) {
    post({ kind: "crashed", reason: String(error) });
  }
};
