// A file's text keeps its line ends and its encoding, of which the editor knows nothing.

export type Bytes = Uint8Array<ArrayBuffer>;

export interface Encoding {
  form: "utf-8" | "utf-16le" | "utf-16be";
  hasMark: boolean;
}

export const PLAIN_UTF8: Encoding = { form: "utf-8", hasMark: false };

export interface Change {
  from: number;
  to: number;
  insert: string;
}

/** The one change that leads from a text to another, without their common start and end. */
export function difference(before: string, after: string): Change {
  const shorter = Math.min(before.length, after.length);
  let [start, end] = [0, 0];
  while (start < shorter && before[start] === after[start]) start++;
  while (start + end < shorter && before.at(-1 - end) === after.at(-1 - end)) end++;
  // Neither edge may split a surrogate pair.
  if (/[\ud800-\udbff]/.test(before[start - 1] ?? "")) start--;
  if (end > 0 && /[\udc00-\udfff]/.test(before.at(-end) ?? "")) end--;
  return { from: start, to: before.length - end, insert: after.slice(start, after.length - end) };
}

export function changed(text: string, { from, to, insert }: Change): string {
  return text.slice(0, from) + insert + text.slice(to);
}

/** As the editor has it. */
export function withLineFeeds(text: string): string {
  return text.replace(/\r\n?/g, "\n");
}

/** The editor's text with the line ends of the stored one. A new line ends as the first one does. */
export function withLineEndsOf(stored: string, edited: string): string {
  if (!stored.includes("\r")) return edited;
  const ends = stored.match(/\r\n?|\n/g) ?? [];
  const plain = withLineFeeds(stored);
  const { from, to, insert } = difference(plain, edited);
  const lines = (text: string): number => text.split("\n").length - 1;
  const added = Array<string>(lines(insert)).fill(ends[0] ?? "\n");
  const kept = ends.slice(0, lines(plain.slice(0, from))).concat(added, ends.slice(lines(plain.slice(0, to))));
  let line = 0;
  const mixed = edited.replaceAll("\n", () => kept[line++] ?? "\n");
  // A lone carriage return that has come before a line feed would make one line end of two.
  return withLineFeeds(mixed) === edited ? mixed : edited;
}

export function encode(text: string, { form, hasMark }: Encoding): Bytes {
  const marked = hasMark ? `\ufeff${text}` : text;
  if (form === "utf-8") return new TextEncoder().encode(marked);
  const units = new DataView(new ArrayBuffer(2 * marked.length));
  for (let at = 0; at < marked.length; at++) units.setUint16(2 * at, marked.charCodeAt(at), form === "utf-16le");
  return new Uint8Array(units.buffer);
}

export function areSameBytes(one: Bytes, other: Bytes): boolean {
  return one.length === other.length && one.every((byte, at) => byte === other[at]);
}

/** The encoding in which a text is these bytes. */
export function encodingOf(text: string, bytes: Bytes): Encoding {
  const forms = ["utf-8", "utf-16le", "utf-16be"] as const;
  const all = forms.flatMap((form) => [false, true].map((hasMark) => ({ form, hasMark })));
  return all.find((encoding) => areSameBytes(encode(text, encoding), bytes)) ?? PLAIN_UTF8;
}
