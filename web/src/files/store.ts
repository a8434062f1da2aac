// The files, in memory and in IndexedDB.
//
// One step both saves a file and follows another tab: in a transaction, read what is stored, merge it with
// what this tab has made of the version that it last saw, and write the result if that is new.

import { type DBSchema, type IDBPDatabase, openDB } from "idb";
import { completed, FIRST_NAME, freeName, isSame, merge, type NewFile, newId, type StoredFile, tidyName } from "./file";
import { localKeys, readLocal, writeLocal } from "./local";
import { forgetVersion1, readVersion1 } from "./version1";

interface Schema extends DBSchema {
  files: { key: string; value: StoredFile };
}

export interface StoreListener {
  changed(): void;
  /** Another tab's edit has won `file`, and this tab's text is now in `copy`. */
  collided(file: StoredFile, copy: StoredFile): void;
  /** Called when storage starts to refuse, and not again until it has taken everything. */
  refused(): void;
}

/** An edit that was on its way when its page closed, with the versions that may have reached the database. */
interface Unsaved {
  mine: StoredFile;
  bases: StoredFile[];
}

const ORDER = new Intl.Collator("en", { numeric: true });
const NAME = "lambada";
const UNSAVED = "lambada.v2.unsaved.";

async function connect(): Promise<IDBPDatabase<Schema>> {
  const database = await openDB<Schema>(NAME, 1, {
    upgrade: (empty) => void empty.createObjectStore("files", { keyPath: "id" }),
    // A later release must not wait for this tab.
    blocking: () => database.close(),
  });
  return database;
}

export class Files {
  listener: StoreListener | undefined;
  readonly #files = new Map<string, StoredFile>();
  /** Each file as the database last had it. A file is saved if it is the very same object. */
  readonly #bases = new Map<string, StoredFile>();
  readonly #due = new Set<string>();
  readonly #refused = new Set<string>();
  readonly #channel = new BroadcastChannel(NAME);
  readonly #unsavedKey = UNSAVED + newId();
  #database: IDBPDatabase<Schema> | undefined;
  #writing: StoredFile | undefined;
  #syncing: Promise<void> | undefined;
  #hasAskedToPersist = false;

  /** Also gives the file that version 1 had in its editor, on the visit that takes it over. */
  static async open(): Promise<[Files, StoredFile | undefined]> {
    const files = new Files();
    await files.#load();
    const [rescued, old] = [localKeys(UNSAVED), readVersion1()];
    for (const key of rescued) files.#rescue(readLocal(key));
    const [draft] = old.map((file) => files.#takeOver(file));
    await files.#syncing;
    if (files.#refused.size === 0) {
      for (const key of rescued) writeLocal(key);
      forgetVersion1();
    }
    return [files, draft];
  }

  private constructor() {
    this.#channel.onmessage = ({ data }: MessageEvent<string>) => this.#schedule(data);
    // A tab that was asleep has heard nothing.
    document.addEventListener("visibilitychange", async () => {
      const stored = document.hidden ? [] : await this.#database?.getAllKeys("files").catch(() => []);
      for (const id of stored ?? []) this.#schedule(id);
    });
    // A closing page gets no time for a transaction, and `localStorage` takes none.
    addEventListener("pagehide", () => {
      const unsaved = this.unsaved.map((mine): Unsaved => {
        const bases = [this.#writing, this.#bases.get(mine.id)].filter((base) => base?.id === mine.id);
        return { mine, bases: bases.filter((base) => base !== undefined) };
      });
      const texts = unsaved.filter(({ mine }) => !mine.bytes);
      if (texts.length > 0) writeLocal(this.#unsavedKey, texts);
    });
    addEventListener("beforeunload", (event) => {
      if (this.refused.length > 0) event.preventDefault();
    });
  }

  get live(): StoredFile[] {
    return this.#sorted().filter((file) => !file.isDeleted);
  }

  get deleted(): StoredFile[] {
    return this.#sorted().filter((file) => file.isDeleted);
  }

  get unsaved(): StoredFile[] {
    return [...this.#files.values()].filter((file) => file !== this.#bases.get(file.id));
  }

  /** Those with work in them that storage would not take. */
  get refused(): StoredFile[] {
    return this.unsaved.filter((file) => this.#refused.has(file.id));
  }

  get(id: unknown): StoredFile | undefined {
    return typeof id === "string" ? this.#files.get(id) : undefined;
  }

  named(name: string): StoredFile | undefined {
    return [...this.#files.values()].find((file) => !file.isDeleted && file.name === name);
  }

  /** An empty file for an editor that has none. It is stored once it changes, as one file for all tabs. */
  blank(): StoredFile {
    const file = completed({ name: FIRST_NAME, id: freeName("blank", (id) => this.#files.has(id)) });
    this.#files.set(file.id, file);
    this.#bases.set(file.id, file);
    return file;
  }

  /** It gets another name if its own is taken. */
  add(wanted: NewFile): StoredFile {
    const file = completed({ ...wanted, name: this.#freeName(tidyName(wanted.name)) });
    this.#keep(file);
    return file;
  }

  change(id: string, changes: Partial<Omit<StoredFile, "id" | "bytes">>): void {
    const file = this.#files.get(id);
    if (!file || Object.entries(changes).every(([key, value]) => isSame(file[key as keyof StoredFile], value))) return;
    this.#keep({ ...file, ...changes });
    // Firefox asks the visitor, so this waits until there is some work to keep.
    if (changes.text !== undefined && !this.#hasAskedToPersist) {
      this.#hasAskedToPersist = true;
      navigator.storage?.persist?.().catch(() => {});
    }
  }

  /** With its slash. */
  freeFolder(name: string): string {
    return `${freeName(name, (folder) => this.live.some((file) => file.name.startsWith(`${folder}/`)))}/`;
  }

  bringBack(id: string): void {
    const file = this.#files.get(id);
    if (file?.isDeleted) this.change(id, { isDeleted: false, name: this.#freeName(file.name) });
  }

  /** Removes the deleted files for good, which may make room for others. */
  async emptyDeleted(): Promise<void> {
    await this.#syncing;
    for (const { id } of this.deleted) {
      try {
        this.#database ??= await connect();
        await this.#database.delete("files", id);
      } catch {
        // It is back among the deleted files on the next visit.
      }
      this.#drop(id);
      this.#channel.postMessage(id);
    }
    for (const id of this.#refused) this.#schedule(id);
    this.listener?.changed();
  }

  #sorted(): StoredFile[] {
    return [...this.#files.values()].sort((one, other) => ORDER.compare(one.name, other.name));
  }

  #freeName(name: string): string {
    return freeName(name, (candidate) => this.named(candidate) !== undefined);
  }

  async #load(): Promise<void> {
    try {
      this.#database = await connect();
      for (const file of await this.#database.getAll("files")) this.#absorb(file);
    } catch {
      // Each change will be refused, and the visitor told then.
      this.#database = undefined;
    }
  }

  #rescue(list: unknown): void {
    for (const { mine, bases } of (Array.isArray(list) ? list : []) as Unsaved[]) {
      if (typeof mine?.text !== "string" || !Array.isArray(bases)) continue;
      const stored = this.#files.get(mine.id);
      const base = bases.find(({ text }) => text === stored?.text) ?? bases.at(-1);
      if (stored && base) this.#join(base, mine, stored);
      else if (!stored) this.#keep(mine);
      this.#schedule(mine.id);
    }
  }

  /** Two tabs may do this at once. Giving it the same id makes that one file. */
  #takeOver(old: NewFile): StoredFile {
    const known = this.live.find(({ text }) => text === old.text);
    return known ?? this.add({ ...old, id: freeName("version1", (id) => this.#files.has(id)) });
  }

  #keep(file: StoredFile): void {
    this.#files.set(file.id, file);
    for (const id of [file.id, ...this.#refused]) this.#schedule(id);
    this.listener?.changed();
  }

  #drop(id: string): void {
    this.#files.delete(id);
    this.#bases.delete(id);
    this.#refused.delete(id);
  }

  #schedule(id: string): void {
    this.#due.add(id);
    this.#syncing ??= this.#syncAll();
  }

  async #syncAll(): Promise<void> {
    // A set's iterator also meets what is added on the way.
    for (const id of this.#due) {
      this.#due.delete(id);
      const wasRefusing = this.#refused.size > 0;
      await this.#sync(id).then(
        () => this.#refused.delete(id),
        () => {
          if (this.#files.get(id) !== this.#bases.get(id)) this.#refused.add(id);
          // A browser may drop the connection of a tab in the background, so the next try makes a new one.
          this.#database?.close();
          this.#database = undefined;
        },
      );
      this.#writing = undefined;
      if (!wasRefusing && this.#refused.size > 0) this.listener?.refused();
      this.listener?.changed();
    }
    this.#syncing = undefined;
    if (this.#refused.size === 0) writeLocal(this.#unsavedKey);
  }

  async #sync(id: string): Promise<void> {
    this.#database ??= await connect();
    const transaction = this.#database.transaction("files", "readwrite");
    const work = async (): Promise<void> => {
      const stored = await transaction.store.get(id);
      if (stored) this.#absorb(stored);
      const file = this.#files.get(id);
      if (file === this.#bases.get(id)) {
        if (!stored && file?.isDeleted) this.#drop(id);
      } else if (file) {
        this.#writing = file;
        await transaction.store.put(file);
      }
    };
    await Promise.all([work(), transaction.done]);
    if (!this.#writing) return;
    this.#bases.set(id, this.#writing);
    this.#channel.postMessage(id);
  }

  #absorb(stored: StoredFile): void {
    const [mine, base] = [this.#files.get(stored.id), this.#bases.get(stored.id)];
    this.#bases.set(stored.id, stored);
    if (mine && mine !== base) this.#join(base ?? { ...mine, text: "" }, mine, stored);
    else this.#files.set(stored.id, stored);
    // Two tabs have given one name to two files. Both see that, and rename the same one.
    const twin = this.live.find(({ id, name }) => name === stored.name && id !== stored.id);
    const later = twin && !stored.isDeleted && this.get([twin.id, stored.id].sort()[1]);
    if (later && later.name === stored.name) this.#keep({ ...later, name: this.#freeName(later.name) });
    // The editor must have the merged text before the next key.
    this.listener?.changed();
  }

  #join(base: StoredFile, mine: StoredFile, theirs: StoredFile): void {
    const { file, collides } = merge(base, mine, theirs);
    this.#files.set(file.id, file);
    if (!collides) return;
    const copy = { ...mine, id: newId(), name: this.#freeName(mine.name), isDeleted: false };
    this.#files.set(copy.id, copy);
    this.#schedule(copy.id);
    this.listener?.collided(file, copy);
  }
}
