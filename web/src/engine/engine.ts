// Runs the visitor's requests in turn.
//
// The worker owns nothing. Its session is made from the open file, the statements typed with it and its settings,
// and is made again when one of them changes. So Stop, a crash and a reload lose no definition.

import { isSame, type Settings, type StoredFile, shortName, withChanges } from "../files/file";
import type { Files } from "../files/store";
import { recorded, type Typed } from "../files/typed";
import type { Action, Room, Status, Told } from "./protocol";
import { Thread, visibleFrom } from "./thread";

export interface Job {
  /** The id of the file whose session it runs in. */
  file: string;
  action: Action;
  /** For this job alone, in place of the file's. */
  settings?: Settings;
  /** It comes from a link, so it must not download or replace a file. */
  isUnasked?: boolean;
}

export interface Screen {
  room(): Room;
  started(job: Job, file: StoredFile): void;
  show(told: Exclude<Told, { kind: "journal" }>, job: Job): void;
  /** `file` is as it was at the start. */
  ended(status: Status, job: Job, file: StoredFile): void;
  /** The worker is gone: by Stop, or by a crash with this reason. */
  lost(job: Job, reason?: string): void;
  /** The first of them is running. */
  queued(jobs: Job[]): void;
}

interface Waiting {
  job: Job;
  settle(status?: Status): void;
}

export class Engine {
  readonly #thread: Thread;
  readonly #files: Files;
  readonly #screen: Screen;
  readonly #queue: Waiting[] = [];
  /** What the worker's session is made of, apart from the files. */
  #made: { file: string; typed: Typed[] | undefined } | undefined;
  #hidden: string[] = [];
  #stopped: Waiting | undefined;

  constructor(module: WebAssembly.Module, files: Files, screen: Screen) {
    this.#thread = new Thread(module);
    this.#files = files;
    this.#screen = screen;
  }

  /** Gives nothing if the job was stopped or the worker crashed. */
  ask(job: Job): Promise<Status | undefined> {
    return new Promise((settle) => {
      if (this.#queue.push({ job, settle }) === 1) void this.#work();
      this.#screen.queued(this.#asked().map(({ job }) => job));
    });
  }

  get isBusy(): boolean {
    return this.#asked().length > 0;
  }

  /** Ends the visitor's first request, even if that still waits behind one of the page's own. */
  stop(): void {
    [this.#stopped] = this.#asked();
    if (this.#stopped) this.#thread.end();
  }

  #asked(): Waiting[] {
    return this.#queue.filter(({ job }) => job.action.kind !== "look");
  }

  async #work(): Promise<void> {
    for (let next = this.#queue[0]; next; next = this.#queue[0]) {
      const file = this.#files.get(next.job.file);
      const isNeedless = next.job.action.kind === "look" && this.#queue.length > 1;
      const status = file && !isNeedless ? await this.#run(next, file) : undefined;
      this.#queue.shift();
      this.#screen.queued(this.#asked().map(({ job }) => job));
      next.settle(status);
    }
  }

  async #run(waiting: Waiting, file: StoredFile): Promise<Status | undefined> {
    const { job } = waiting;
    this.#screen.started(job, file);
    if (waiting === this.#stopped) return void this.#screen.lost(job);
    const isOtherFile = this.#thread.isNew || this.#made?.file !== file.id;
    const hasChanged = this.#thread.update(visibleFrom(file, this.#files));
    const isStale = isOtherFile || hasChanged || job.action.kind === "run" || !isSame(this.#made?.typed, file.typed);
    const made: { file: string; typed: Typed[] | undefined } = { file: file.id, typed: file.typed };
    this.#made = made;
    let settings = job.settings ?? file.settings;
    // Only what the job itself has set is stored, so a choice that was made meanwhile stays.
    const keepSettings = (after: Settings): void => {
      const now = this.#files.get(file.id)?.settings ?? {};
      this.#files.change(file.id, { settings: withChanges(now, settings, after) });
      settings = after;
    };
    const hear = (told: Told): void => {
      if (told.kind !== "journal") {
        this.#screen.show(told, job);
        return;
      }
      const { settings: after, ...statement } = told.entry;
      keepSettings(after);
      const record = (typed: Typed[] = []): Typed[] => recorded(typed, statement, this.#hidden);
      this.#files.change(file.id, { typed: record(this.#files.get(file.id)?.typed) });
      // These also take the file's definitions, which the next input must have again.
      const takesAway = statement.effect === "resets" || statement.effect === "undefines";
      made.typed = takesAway ? undefined : made.typed && record(made.typed);
    };
    const [name, typed] = [shortName(file.name), isStale ? file.typed : null];
    const request = { name, settings, isOtherFile, typed, action: job.action, ...this.#screen.room() };
    const { answer, crash } = await this.#thread.ask<Status>({ kind: "answer", request }, hear);
    if (!answer) return void this.#screen.lost(job, crash);
    this.#hidden = answer.hidden;
    keepSettings(answer.settings);
    this.#screen.ended(answer, job, file);
    return answer;
  }
}
