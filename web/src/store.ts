// What the browser keeps between visits. Each key names its format's version.

import { isSettings, isTextFile } from "./link";
import type { Settings, TextFile } from "./protocol";

export interface Draft extends TextFile {
  isOwn: boolean;
}

type Key = "draft" | "shelf" | "settings" | "history";

const MOST_SHELVED = 30;
const MOST_RECALLED = 200;
const LONGEST_RECALLED = 5000;

/** What storage would not take, which then lasts as long as the page. */
const unstored = new Map<Key, unknown>();

function read(key: Key): unknown {
  try {
    return unstored.get(key) ?? JSON.parse(localStorage.getItem(`lambada.v1.${key}`) ?? "null");
  } catch {
    return null;
  }
}

/** Fails if storage is full or switched off. */
function write(key: Key, value: unknown): boolean {
  try {
    localStorage.setItem(`lambada.v1.${key}`, JSON.stringify(value));
    unstored.delete(key);
    return true;
  } catch {
    unstored.set(key, value);
    return false;
  }
}

function readList<T>(key: Key, isItem: (value: unknown) => value is T): T[] {
  const list = read(key);
  return Array.isArray(list) ? list.filter(isItem) : [];
}

/** The text that this tab last read or wrote. Any other comes from another tab. */
let known = "";

function storedDraft(): Draft {
  const draft = read("draft");
  if (!isTextFile(draft)) return { name: "definitions", text: "", isOwn: false };
  return { name: draft.name, text: draft.text, isOwn: !("isOwn" in draft) || draft.isOwn !== false };
}

export function readDraft(): Draft {
  const draft = storedDraft();
  known = draft.text;
  return draft;
}

export function writeDraft(draft: Draft): boolean {
  const stored = storedDraft();
  if (stored.isOwn && stored.text !== known) shelve(stored);
  known = draft.text;
  return write("draft", draft);
}

/** The newest first. */
export function readShelf(): TextFile[] {
  return readList("shelf", isTextFile);
}

export function shelve({ name, text }: TextFile): boolean {
  return write("shelf", [{ name, text }, ...readShelf().filter((other) => other.text !== text)].slice(0, MOST_SHELVED));
}

export function readSettings(): Settings {
  const settings = read("settings");
  return isSettings(settings) ? settings : {};
}

export function writeSettings(settings: Settings): void {
  write("settings", settings);
}

export function readHistory(): string[] {
  return readList("history", (line) => typeof line === "string");
}

export function writeHistory(lines: string[]): void {
  write("history", lines.filter((line) => line.length <= LONGEST_RECALLED).slice(-MOST_RECALLED));
}
