// A file as the browser stores it, and how two tabs' versions of one are joined.

import { type Bytes, changed, difference, type Encoding, PLAIN_UTF8 } from "./text";
import type { Typed } from "./typed";

/** The settings that differ from their defaults, by name. */
export type Settings = Record<string, string>;

/** As the teacher set it. */
export interface Exercise {
  name: string;
  text: string;
  settings: Settings;
}

/** Version 2 of the browser's storage. Every later release must read it. */
export interface StoredFile {
  id: string;
  /** Slashes put it in a folder. */
  name: string;
  text: string;
  encoding: Encoding;
  /** What a file holds that is no text. It never changes. */
  bytes?: Bytes;
  /** CodeMirror's undo history, which fits this very text. */
  history?: unknown;
  settings: Settings;
  /** What was typed at the prompt while this file was open. */
  typed: Typed[];
  /** Only a student's copy of one has it. */
  exercise?: Exercise;
  isDeleted: boolean;
}

export type NewFile = Partial<StoredFile> & { name: string };

export const FIRST_NAME = "definitions";
const LONGEST_NAME = 200;

/** `randomUUID` is missing where the page comes by plain HTTP. */
export function newId(): string {
  return crypto.getRandomValues(new Uint32Array(4)).join("-");
}

export function completed(file: NewFile): StoredFile {
  return { id: newId(), text: "", encoding: PLAIN_UTF8, settings: {}, typed: [], isDeleted: false, ...file };
}

/** A path as the library would look it up. */
export function tidyName(name: string): string {
  const parts = name
    .slice(0, LONGEST_NAME)
    .toWellFormed()
    .replace(/\p{Cc}/gu, "")
    .split("/");
  return parts.filter((part) => !/^\.{0,2}$/.test(part)).join("/") || FIRST_NAME;
}

/** With its last slash. */
export function folderOf(name: string): string {
  return name.slice(0, name.lastIndexOf("/") + 1);
}

export function shortName(name: string): string {
  return name.slice(folderOf(name).length);
}

/** `lib.lc`, or else `lib 2.lc`, and so on. */
export function freeName(name: string, isTaken: (name: string) => boolean): string {
  const dot = /(?<=[^/])\.[^./\s]+$/.exec(name)?.index ?? name.length;
  let free = name;
  for (let number = 2; isTaken(free); number++) free = `${name.slice(0, dot)} ${number}${name.slice(dot)}`;
  return free;
}

export function isSame(one: unknown, other: unknown): boolean {
  if (Array.isArray(one) && Array.isArray(other)) {
    return one.length === other.length && one.every((item, at) => isSame(item, other[at]));
  }
  return one === other || (typeof one === "object" && JSON.stringify(one) === JSON.stringify(other));
}

/** `settings`, with each change that leads from `before` to `after`. */
export function withChanges(settings: Settings, before: Settings, after: Settings): Settings {
  const kept = Object.entries(settings).filter(([name]) => before[name] === after[name]);
  const entries = [...kept, ...Object.entries(after).filter(([name, value]) => before[name] !== value)];
  return Object.fromEntries(entries.sort(([one], [other]) => (one < other ? -1 : 1)));
}

/** Nothing, if the two edits collide. */
function mergeTexts(base: string, mine: string, theirs: string): string | undefined {
  if (mine === base || mine === theirs) return theirs;
  if (theirs === base) return mine;
  const [my, their] = [difference(base, mine), difference(base, theirs)];
  const isApart = (first: typeof my, second: typeof my): boolean => base.slice(first.to, second.from).includes("\n");
  if (isApart(my, their)) return changed(theirs, my);
  return isApart(their, my) ? changed(mine, their) : undefined;
}

/** Joins what two tabs have made of `base`. If their texts collide, it has theirs, and mine needs another file. */
export function merge(base: StoredFile, mine: StoredFile, theirs: StoredFile): { file: StoredFile; collides: boolean } {
  const merged = mergeTexts(base.text, mine.text, theirs.text);
  const text = merged ?? theirs.text;
  const isAmong = (list: Typed[], one: Typed): boolean => list.some((other) => isSame(one, other));
  const typed = isSame(theirs.typed, base.typed)
    ? mine.typed
    : [...theirs.typed, ...mine.typed.filter((one) => !isAmong(base.typed, one) && !isAmong(theirs.typed, one))];
  const file = {
    ...theirs,
    name: mine.name === base.name ? theirs.name : mine.name,
    text,
    history: [theirs, mine].find((one) => one.text === text)?.history,
    settings: withChanges(theirs.settings, base.settings, mine.settings),
    typed,
    // A file that one tab deletes while another writes in it stays.
    isDeleted: (mine.isDeleted === base.isDeleted ? theirs : mine).isDeleted && text === deletedText(mine, theirs),
  };
  return { file, collides: merged === undefined };
}

function deletedText(mine: StoredFile, theirs: StoredFile): string {
  return (theirs.isDeleted ? theirs : mine).text;
}
