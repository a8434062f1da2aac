// Shared links. Their format is in docs/playground.md: every later release must open it.

import type { Settings } from "./files/file";
import { isRecord } from "./files/local";
import type { Bytes } from "./files/text";
import type { Typed } from "./files/typed";

export interface TextFile {
  name: string;
  text: string;
}

/** A file that the linked one needs. */
export interface Carried extends TextFile {
  syntax: string;
  /** The file is no text, and `text` is its bytes in base64url. */
  isBinary?: boolean;
}

export interface Shared extends TextFile {
  settings: Settings;
  input: string;
  files: Carried[];
  typed: Typed[];
  isExercise: boolean;
}

const VERSION = "2";
/** What version 2 added, and a link may leave out. */
const ADDED = { files: [], typed: [], isExercise: false };
/** The most that a link may unpack to. */
const MOST_BYTES = 1_000_000;
const MOST_SETTINGS = 100;
const MOST_FILES = 100;
const MOST_TYPED = 1000;
const EFFECTS = ["defines", "undefines", "evaluates", "imports", "loads"];

const DAMAGED = "this link is damaged, perhaps cut short when it was copied";
const TOO_LARGE = `a link can hold at most 1 MB, ${MOST_FILES} files and ${MOST_TYPED} typed statements`;

export class LinkError extends Error {}

const isString = (value: unknown): value is string => typeof value === "string";

export function isTextFile(value: unknown): value is TextFile {
  return isRecord(value) && isString(value.name) && isString(value.text);
}

export function isSettings(value: unknown): value is Settings {
  const values = isRecord(value) ? Object.values(value) : undefined;
  return !!values && values.length <= MOST_SETTINGS && values.every(isString);
}

function isCarried(value: unknown): value is Carried {
  if (!isRecord(value) || !isString(value.syntax) || !isString(value.text) || !isString(value.name)) return false;
  return !value.isBinary || (/^[\w-]*$/.test(value.text) && value.text.length % 4 !== 1);
}

function isTyped(value: unknown): value is Typed {
  if (!isRecord(value) || !isString(value.text) || !isString(value.syntax) || !isString(value.effect)) return false;
  return EFFECTS.includes(value.effect) && Array.isArray(value.names) && value.names.every(isString);
}

function isShared(value: unknown): value is Shared {
  if (!isRecord(value) || !Array.isArray(value.files) || !Array.isArray(value.typed)) return false;
  const hasGoodLists = value.files.every(isCarried) && value.typed.every(isTyped);
  const hasGoodRest = isSettings(value.settings) && isString(value.input) && typeof value.isExercise === "boolean";
  return hasGoodLists && hasGoodRest && isTextFile(value);
}

function withinLimits(shared: Shared): Shared {
  if (shared.files.length > MOST_FILES || shared.typed.length > MOST_TYPED) throw new LinkError(TOO_LARGE);
  return shared;
}

export function toBase64(bytes: Bytes): string {
  if (bytes.length > 2 * MOST_BYTES) throw new LinkError(TOO_LARGE);
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  return base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

export function fromBase64(base64: string): Bytes {
  return Uint8Array.from(atob(base64.replaceAll("-", "+").replaceAll("_", "/")), (c) => c.charCodeAt(0));
}

export async function toFragment(shared: Shared): Promise<string> {
  const json = new Blob([JSON.stringify(withinLimits(shared))]);
  if (json.size > MOST_BYTES) throw new LinkError(TOO_LARGE);
  const packed = await new Response(json.stream().pipeThrough(new CompressionStream("deflate"))).arrayBuffer();
  return `#v${VERSION}.${toBase64(new Uint8Array(packed))}`;
}

async function unpack(packed: Bytes): Promise<string> {
  let size = 0;
  const limit = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, controller): void {
      size += chunk.length;
      if (size > MOST_BYTES) controller.terminate();
      else controller.enqueue(chunk);
    },
  });
  const stream = new Blob([packed]).stream().pipeThrough(new DecompressionStream("deflate")).pipeThrough(limit);
  const text = await new Response(stream).text();
  if (size > MOST_BYTES) throw new LinkError(TOO_LARGE);
  return text;
}

export async function fromFragment(fragment: string): Promise<Shared> {
  const [, version, base64 = ""] = /^#v(\d+)\.([\w-]+)$/.exec(fragment) ?? [];
  if (version === undefined) throw new LinkError(DAMAGED);
  if (version !== "1" && version !== VERSION) {
    throw new LinkError("this link was made by a later release of the playground");
  }
  try {
    const parts = JSON.parse(await unpack(fromBase64(base64)));
    // Version 1 ignored the keys that it did not know.
    const shared: unknown = version === "1" ? { ...parts, ...ADDED } : { ...ADDED, ...parts };
    if (isShared(shared)) return withinLimits(shared);
  } catch (error) {
    if (error instanceof LinkError) throw error;
  }
  throw new LinkError(DAMAGED);
}
