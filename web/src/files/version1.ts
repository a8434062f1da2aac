// Version 1 of the storage had one text, a shelf of earlier ones, and one set of settings. They become files.

import { isSettings, isTextFile } from "../fragment";
import { firstThatReads, syntaxFor } from "../library";
import { FIRST_NAME, type NewFile } from "./file";
import { readLocal, writeLocal } from "./local";

const KEYS = ["draft", "shelf", "settings"].map((key) => `lambada.v1.${key}`);

/** The editor's text comes first. */
export function readVersion1(): NewFile[] {
  const [draft, shelf, stored] = KEYS.map(readLocal);
  if (draft === null && shelf === null && stored === null) return [];
  const settings = isSettings(stored) ? stored : {};
  const { name, text } = isTextFile(draft) ? draft : { name: FIRST_NAME, text: "" };
  // The shelf kept no settings, and the stored ones may be those of whatever replaced a text.
  const shelved = (Array.isArray(shelf) ? shelf : []).filter(isTextFile).map(({ name, text }) => {
    const syntax = syntaxFor(name, text) ?? firstThatReads(name, text, [settings.syntax ?? "auto", "auto", "textbook"]);
    return { name, text, settings: { ...settings, syntax } };
  });
  return [{ name, text, settings }, ...shelved];
}

export function forgetVersion1(): void {
  for (const key of KEYS) writeLocal(key);
}
