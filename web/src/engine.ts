// The page's side of the worker.
//
// A busy worker hears nothing, and memory shared with it would need special headers from the host. So
// Stop ends the worker, as a crash does, and a new one is given the journal of all that the old one was
// asked. It replays that for its definitions and settings, and evaluates nothing.

import type { Done, FromWorker, Request, Shown, Status, ToWorker } from "./protocol";

export interface Screen {
  columns(): number;
  started(request: Request): void;
  show(shown: Shown): void;
  ended(status: Status): void;
  /** The worker is gone: by Stop, or by a crash with this reason. */
  lost(reason?: string): void;
  setBusy(isBusy: boolean): void;
}

interface Job {
  request: Request;
  isReplay: boolean;
  settle(done?: Done): void;
}

const LEAVES_NO_TRACE: ReadonlySet<Request["kind"]> = new Set(["step", "contract", "check"]);

export class Engine {
  readonly #module: WebAssembly.Module;
  readonly #screen: Screen;
  readonly #journal = new Set<Request>();
  #worker: Worker | undefined;
  #waiting: Job[] = [];
  #running: Job | undefined;

  constructor(module: WebAssembly.Module, screen: Screen) {
    this.#module = module;
    this.#screen = screen;
  }

  /** Gives nothing if the request was stopped or the worker crashed. */
  ask(request: Request): Promise<Done | undefined> {
    return new Promise((settle) => {
      this.#waiting.push({ request, isReplay: false, settle });
      this.#proceed();
    });
  }

  get isBusy(): boolean {
    return [this.#running, ...this.#waiting].some((job) => job && !job.isReplay && job.request.kind !== "check");
  }

  stop(): void {
    if (this.isBusy) this.#restart();
  }

  #proceed(): void {
    const job = this.#running ? undefined : this.#waiting.shift();
    if (job) {
      const { request, isReplay } = job;
      this.#running = job;
      if (!isReplay) this.#screen.started(request);
      if (!LEAVES_NO_TRACE.has(request.kind)) this.#journal.add(request);
      this.#worker ??= this.#start();
      const message: ToWorker = { kind: "request", request, isReplay, columns: this.#screen.columns() };
      this.#worker.postMessage(message);
    }
    this.#screen.setBusy(this.isBusy);
  }

  #start(): Worker {
    const worker = new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
    const hear = (message: FromWorker): void => {
      if (worker === this.#worker) this.#hear(message);
    };
    worker.onmessage = ({ data }: MessageEvent<FromWorker>) => hear(data);
    worker.onerror = (event) => hear({ kind: "crashed", reason: event.message || "the worker did not start" });
    worker.postMessage({ kind: "start", module: this.#module } satisfies ToWorker);
    return worker;
  }

  #hear(message: FromWorker): void {
    const job = this.#running;
    if (message.kind === "crashed") {
      // Its definitions get one more chance, in the replay.
      if (job?.isReplay) this.#journal.delete(job.request);
      this.#restart(message.reason);
    } else if (message.kind === "done") {
      if (job && message.steered) this.#journal.delete(job.request);
      this.#running = undefined;
      if (!job?.isReplay || !this.#waiting[0]?.isReplay) this.#screen.ended(message.status);
      job?.settle(message);
      this.#proceed();
    } else if (!job?.isReplay) {
      if (message.kind === "download") this.#journal.add({ ...message, kind: "addFile" });
      this.#screen.show(message);
    }
  }

  #restart(crash?: string): void {
    const job = this.#running;
    this.#worker?.terminate();
    this.#worker = this.#running = undefined;
    const replays = [...this.#journal].map((request): Job => ({ request, isReplay: true, settle: () => {} }));
    this.#waiting = [...replays, ...this.#waiting.filter((waiting) => !waiting.isReplay)];
    if (!crash || !(job?.isReplay || job?.request.kind === "check")) this.#screen.lost(crash);
    job?.settle();
    this.#proceed();
  }
}
