// Shared links. Their format is in docs/playground.md: every later release must open it.

import type { Settings, TextFile } from "./protocol";

export interface Shared extends TextFile {
  settings: Settings;
  input: string;
}

const VERSION = "1";
/** The most that a link may unpack to. */
const MOST_BYTES = 1_000_000;
const MOST_SETTINGS = 100;

const DAMAGED = "this link is damaged, perhaps cut short when it was copied";
const TOO_LARGE = "a link can hold at most 1 MB; pass on a file instead";

export class LinkError extends Error {}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export function isTextFile(value: unknown): value is TextFile {
  return isRecord(value) && typeof value.name === "string" && typeof value.text === "string";
}

export function isSettings(value: unknown): value is Settings {
  const values = isRecord(value) ? Object.values(value) : undefined;
  return !!values && values.length <= MOST_SETTINGS && values.every((one) => typeof one === "string");
}

function isShared(value: unknown): value is Shared {
  return isRecord(value) && isSettings(value.settings) && typeof value.input === "string" && isTextFile(value);
}

export async function toFragment(shared: Shared): Promise<string> {
  const json = new Blob([JSON.stringify(shared)]);
  if (json.size > MOST_BYTES) throw new LinkError(TOO_LARGE);
  const packed = await new Response(json.stream().pipeThrough(new CompressionStream("deflate"))).arrayBuffer();
  const base64 = btoa(Array.from(new Uint8Array(packed), (byte) => String.fromCharCode(byte)).join(""));
  return `#v${VERSION}.${base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "")}`;
}

async function unpack(base64: string): Promise<string> {
  const packed = Uint8Array.from(atob(base64.replaceAll("-", "+").replaceAll("_", "/")), (c) => c.charCodeAt(0));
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
  if (version !== VERSION) throw new LinkError("this link was made by a later release of the playground");
  try {
    const shared: unknown = JSON.parse(await unpack(base64));
    if (isShared(shared)) return shared;
  } catch (error) {
    if (error instanceof LinkError) throw error;
  }
  throw new LinkError(DAMAGED);
}
