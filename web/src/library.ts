// The page's own copy of the library, for what cannot wait for a busy worker.

import type { Piece, Vocabulary } from "./engine/protocol";
import init, * as wasm from "./wasm/lambada_web";
import address from "./wasm/lambada_web_bg.wasm?url";

export { choices, decode } from "./wasm/lambada_web";

/** A longer text is neither coloured nor looked into, since that is done again at each key. */
const LONGEST = 100_000;

export async function loadLibrary(): Promise<WebAssembly.Module> {
  // Not by streaming, which needs the host to know the type of a .wasm file.
  const module = await WebAssembly.compile(await (await fetch(address)).arrayBuffer());
  await init({ module_or_path: module });
  return module;
}

/** The bracket at `cursor` and its partner are marked. */
export function highlight(text: string, syntax: string, cursor?: number): Piece[] {
  if (text.length > LONGEST) return [{ role: "plain", text }];
  return JSON.parse(wasm.highlight(text.slice(0, cursor ?? 0), text.slice(cursor ?? 0), cursor !== undefined, syntax));
}

export function isIncomplete(text: string, syntax: string): boolean {
  return text.length <= LONGEST && wasm.is_incomplete(text, syntax);
}

export function complete(line: string, vocabulary: Vocabulary, paths: string[]): { from: number; words: string[] } {
  return JSON.parse(wasm.complete(line, JSON.stringify(vocabulary), paths));
}

/** Of a longer text, only the start is looked at. */
const start = (text: string): string => text.slice(0, LONGEST);

/** The setting `syntax` that a new file's extension calls for. */
export function syntaxFor(name: string, text: string): string | undefined {
  return wasm.syntax_for(name, start(text));
}

/** The first of these values of `syntax` under which a file has no error, or else the first. */
export function firstThatReads(name: string, text: string, settings: [string, ...string[]]): string {
  return settings.find((setting) => text.length > LONGEST || wasm.reads(name, text, setting)) ?? settings[0];
}

/** The name under which the terminal reads a file as the page does. */
export function downloadName(name: string, text: string, setting: string): string {
  return wasm.download_name(name, start(text), setting);
}
