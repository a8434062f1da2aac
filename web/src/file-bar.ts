// The controls above and below the editor: choosing, making, opening, renaming and deleting files.

import { button, byId, download, element, onClick } from "./dom";
import { folderOf, isSame, type NewFile, type StoredFile, shortName, tidyName } from "./files/file";
import type { Files } from "./files/store";
import { areSameBytes, type Bytes, encode, encodingOf } from "./files/text";
import { decode, downloadName, syntaxFor } from "./library";
import type { Log } from "./log";

const MOST_FILE_BYTES = 50_000_000;

export interface Desk {
  readonly file: StoredFile;
  open(file: StoredFile): void;
}

function contentOf({ bytes, text, encoding }: StoredFile): Bytes {
  return bytes ?? encode(text, encoding);
}

export function downloadFile(file: StoredFile): void {
  const name = shortName(file.name);
  download(file.bytes ? name : downloadName(name, file.text, file.settings.syntax ?? "auto"), contentOf(file));
}

/** Also tells why it is no text, if it is none. */
export function fileOf(name: string, bytes: Bytes): [file: NewFile, fault?: string] {
  try {
    const text = decode(bytes);
    const syntax = syntaxFor(name, text);
    return [{ name, text, encoding: encodingOf(text, bytes), settings: syntax ? { syntax } : {} }];
  } catch (fault) {
    return [{ name, bytes }, String(fault)];
  }
}

export class FileBar {
  readonly #files: Files;
  readonly #desk: Desk;
  readonly #log: Log;
  readonly #menu = byId("file", HTMLSelectElement);
  readonly #name = byId("new-name", HTMLInputElement);
  #drawn: unknown;

  constructor(files: Files, desk: Desk, log: Log) {
    [this.#files, this.#desk, this.#log] = [files, desk, log];
    this.#menu.onchange = () => this.#choose(this.#menu.value);
    const picker = byId("files", HTMLInputElement);
    onClick("open", () => picker.click());
    picker.onchange = () => {
      void this.#openAll([...(picker.files ?? [])]);
      picker.value = "";
    };
    onClick("new", () => {
      desk.open(files.add({ name: "untitled", settings: desk.file.settings }));
      this.#startRenaming();
    });
    onClick("rename", () => this.#startRenaming());
    onClick("delete", () => this.#delete());
    onClick("download", () => downloadFile(desk.file));
    onClick("download-unstored", () => files.refused.forEach(downloadFile));
  }

  show(): void {
    const { live, deleted, refused } = this.#files;
    byId("unstored", HTMLElement).hidden = refused.length === 0;
    byId("unstored-names", HTMLElement).textContent = refused.map(({ name }) => name).join(", ");
    // Drawing it again would close the menu under the visitor's hand.
    const drawn = [live, deleted].map((list) => list.map(({ id, name }) => [id, name]));
    if (!isSame(drawn, this.#drawn)) {
      const options = (list: StoredFile[]): HTMLElement[] => list.map(({ id, name }) => new Option(name, id));
      const bin = element("optgroup", "", ...options(deleted), new Option("Remove these for good…", ""));
      bin.label = "Deleted: choose one to bring it back";
      this.#menu.replaceChildren(...options(live), ...(deleted.length > 0 ? [bin] : []));
      this.#drawn = drawn;
    }
    if (this.#menu.value !== this.#desk.file.id) this.#menu.value = this.#desk.file.id;
  }

  #choose(id: string): void {
    const [file, { deleted }] = [this.#files.get(id), this.#files];
    if (file) {
      this.#desk.open(file);
    } else if (confirm(`Remove ${deleted.map(({ name }) => name).join(", ")} for good?`)) {
      void this.#files.emptyDeleted();
    }
    this.show();
  }

  #delete(): void {
    const { id, name } = this.#desk.file;
    this.#files.change(id, { isDeleted: true });
    const back = button("quiet", "Bring it back", () => {
      if (this.#files.get(id)) this.#choose(id);
      else this.#log.say("error", `${name} has been removed for good`);
    });
    this.#log.say("note", `${name} is among the deleted files`, back);
  }

  #startRenaming(): void {
    const [{ id, name }, box] = [this.#desk.file, this.#name];
    const finish = (isWanted: boolean): void => {
      const hadFocus = document.activeElement === box;
      box.onblur = null;
      [box.hidden, this.#menu.hidden] = [true, false];
      if (isWanted && box.value.trim() !== "") this.#rename(id, tidyName(box.value.trim()));
      if (hadFocus) this.#menu.focus();
    };
    [box.value, box.hidden, this.#menu.hidden] = [name, false, true];
    box.onblur = () => finish(true);
    box.onkeydown = (event) => {
      if (event.isComposing || (event.key !== "Enter" && event.key !== "Escape")) return;
      event.preventDefault();
      finish(event.key === "Enter");
    };
    box.focus();
    box.select();
  }

  #rename(id: string, name: string): void {
    const file = this.#files.get(id);
    if (!file || name === file.name) return;
    if (this.#files.named(name)) {
      this.#log.say("error", `there is a file called ${name} already`);
      return;
    }
    const [before, syntax] = [file.name, name].map((one) => syntaxFor(one, file.text));
    this.#files.change(id, {
      name,
      settings: syntax && syntax !== before ? { ...file.settings, syntax } : file.settings,
    });
  }

  /** Files that are opened together may import each other. If a name is taken, they get a folder and keep theirs. */
  async #openAll(chosen: File[]): Promise<void> {
    const read: [name: string, bytes: Bytes][] = [];
    for (const file of chosen) {
      try {
        if (file.size > MOST_FILE_BYTES) throw `it is larger than ${MOST_FILE_BYTES / 1_000_000} MB`;
        read.push([tidyName(file.name), new Uint8Array(await file.arrayBuffer())]);
      } catch (reason) {
        this.#log.say("error", `cannot open ${file.name}: ${reason}`);
      }
    }
    const same = (name: string, bytes: Bytes): StoredFile | undefined => {
      const known = this.#files.named(name);
      return known && areSameBytes(contentOf(known), bytes) ? known : undefined;
    };
    const taken = read.find(([name, bytes]) => this.#files.named(name) && !same(name, bytes));
    const folder = taken && read.length > 1 ? this.#files.freeFolder("opened") : "";
    for (const [name, bytes] of read) {
      const [wanted, fault] = fileOf(folder + name, bytes);
      const file = same(wanted.name, bytes) ?? this.#files.add(wanted);
      if (fault) this.#log.say("error", `cannot edit ${name}: ${fault}`);
      else this.#desk.open(file);
      if (name === taken?.[0]) {
        const where = folder ? `these are in the folder ${folderOf(file.name)}` : `this one is ${file.name}`;
        this.#log.say("note", `there is another ${name} already, so ${where}`);
      }
    }
  }
}
