// Between files and links: gathering all that an input needs, and making files of it again.

import { Thread, visibleFrom } from "./engine/thread";
import { isSame, type NewFile, type StoredFile, shortName, tidyName, withChanges } from "./files/file";
import type { Files } from "./files/store";
import { areSameBytes, type Bytes } from "./files/text";
import { lasting } from "./files/typed";
import { type Carried, fromBase64, LinkError, type Shared, toBase64 } from "./fragment";

export interface Gathered {
  shared: Shared;
  /** Files that are asked for, and that there are not. */
  missing: string[];
}

/** `file` has the statements that were typed before the input. */
export async function gather(
  module: WebAssembly.Module,
  file: StoredFile,
  files: Files,
  input: { text: string; syntax: string },
): Promise<Gathered> {
  if (file.bytes) throw new LinkError("a file that is no text cannot be shared on its own; share one that loads it");
  const thread = new Thread(module);
  const { answer } = await thread.review(file, files, { kind: "needs", typed: [...file.typed, input] });
  thread.end();
  if (!answer) throw new LinkError("no link was made, since the file could not be read for its imports");
  const [name, visible] = [shortName(file.name), visibleFrom(file, files)];
  const needed = answer.filter((other) => other !== name);
  const carried = needed.flatMap((name): Carried[] => {
    const { content, syntax = "auto" } = visible.get(name) ?? {};
    if (content === undefined) return [];
    return [{ name, syntax, ...(typeof content === "string" ? { text: content } : binary(content)) }];
  });
  const { text, settings, typed } = file;
  return {
    shared: { name, text, settings, input: input.text, files: carried, typed, isExercise: false },
    missing: needed.filter((name) => !visible.has(name)),
  };
}

/** What the text of an exercise earns as it stands. It fails for a file that is none. */
export async function tryExercise(module: WebAssembly.Module, file: StoredFile, files: Files): Promise<string> {
  const [thread, exercise] = [
    new Thread(module),
    { name: shortName(file.name), text: file.text, settings: file.settings },
  ];
  const { answer, crash } = await thread.review(file, files, { kind: "mark", exercise });
  thread.end();
  if (answer?.kind !== "marks") throw new LinkError(`this file is no exercise: ${answer?.reason ?? crash}`);
  return `${answer.score} of ${answer.most} points`;
}

function binary(bytes: Bytes): Pick<Carried, "text" | "isBinary"> {
  return { text: toBase64(bytes), isBinary: true };
}

/** Whether a file already is what the link would make. A student's copy of an exercise is, whatever its text. */
function isCopy(file: StoredFile, shared: Shared, files: Files): boolean {
  const isAlike = shared.isExercise
    ? file.exercise?.text === shared.text
    : file.exercise === undefined &&
      file.text === shared.text &&
      shortName(file.name).replace(/ \d+(?=\.[^.]*$|$)/, "") === shared.name.replace(/ \d+(?=\.[^.]*$|$)/, "") &&
      isSame(withChanges({}, {}, file.settings), withChanges({}, {}, shared.settings)) &&
      isSame(lasting(file.typed), lasting(shared.typed));
  if (!isAlike) return false;
  const visible = visibleFrom(file, files);
  return shared.files.every(({ name, text, syntax, isBinary }) => {
    const { content = "", syntax: own } = visible.get(tidyName(name)) ?? {};
    const isEqual = typeof content === "string" ? content === text : areSameBytes(content, fromBase64(text));
    return own === syntax && !isBinary === (typeof content === "string") && isEqual;
  });
}

/** Gives the file to open. One with imports gets a folder, so that they keep their names and replace nothing. */
export function receive(link: Shared, files: Files): StoredFile {
  const shared = { ...link, name: shortName(tidyName(link.name)) };
  const { name, text, settings, typed, isExercise } = shared;
  const copy = files.live.find((file) => isCopy(file, shared, files));
  if (copy) {
    if (!isExercise) files.change(copy.id, { typed });
    return copy;
  }
  const folder = shared.files.length > 0 ? files.freeFolder("link") : "";
  const file = files.add({
    name: folder + name,
    text,
    settings,
    typed,
    exercise: isExercise ? { name, text, settings } : undefined,
  });
  for (const { name, text, syntax, isBinary } of shared.files) {
    const content: Partial<NewFile> = isBinary ? { bytes: fromBase64(text) } : { text };
    files.add({ name: folder + tidyName(name), ...content, settings: syntax === "auto" ? {} : { syntax } });
  }
  return file;
}

/**
 * Tells whether the text was copied. Safari allows that only in the click itself, so the clipboard is given the
 * promise. Older browsers take only the text.
 */
export async function copyToClipboard(text: Promise<string>): Promise<boolean> {
  const blob = text.then((whole) => new Blob([whole], { type: "text/plain" }));
  // The caller reports why there is no text.
  blob.catch(() => {});
  const ways = [
    () => navigator.clipboard.write([new ClipboardItem({ "text/plain": blob })]),
    async () => navigator.clipboard.writeText(await text),
  ];
  for (const way of ways) {
    try {
      await way();
      return true;
    } catch {}
  }
  return false;
}
