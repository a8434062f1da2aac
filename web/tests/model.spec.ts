// The rules for texts, merges and typed statements, with no browser.

import { expect, test } from "@playwright/test";
import fc from "fast-check";
import { completed, freeName, merge } from "../src/files/file";
import { changed, difference, withLineEndsOf, withLineFeeds } from "../src/files/text";
import { type Effect, recorded, type Typed } from "../src/files/typed";

const RUNS = { seed: 1, numRuns: 2000 };
const text = (...units: string[]) => fc.string({ unit: fc.constantFrom(...units) });

test("a difference leads to the other text, and splits no character", () => {
  const some = text("a", "b", "𝜆", "𝜇", "𐼆");
  const property = fc.property(some, some, (before, after) => {
    const change = difference(before, after);
    return changed(before, change) === after && change.insert.isWellFormed();
  });
  fc.assert(property, RUNS);
});

test("line ends change nothing that the editor shows", () => {
  const property = fc.property(text("a", "\r", "\n"), text("a", "\n"), (stored, edited) => {
    const isKept = withLineEndsOf(stored, withLineFeeds(stored)) === stored;
    return isKept && withLineFeeds(withLineEndsOf(stored, edited)) === edited;
  });
  fc.assert(property, RUNS);
});

test("a merge has what both tabs inserted, or says that they collide", () => {
  const property = fc.property(text("a", "\n"), fc.nat(), fc.nat(), (start, one, other) => {
    const base = completed({ name: "a", text: start });
    const edited = (at: number, insert: string) => {
      const from = at % (start.length + 1);
      return { ...base, text: changed(start, { from, to: from, insert }) };
    };
    const { file, collides } = merge(base, edited(one, "M"), edited(other, "T"));
    return file.text.includes("T") && file.text.includes("M") !== collides && file.text.replace(/[MT]/g, "") === start;
  });
  fc.assert(property, RUNS);
});

test("a file that one tab deletes while another writes in it stays", () => {
  const base = completed({ name: "a" });
  const [deleted, written] = [
    { ...base, isDeleted: true },
    { ...base, text: "a = 1" },
  ];
  expect(merge(base, deleted, written).file).toEqual(written);
  expect(merge(base, written, deleted).file).toEqual(written);
  expect(merge(base, deleted, base).file).toEqual(deleted);
});

test("a free name keeps its extension", () => {
  const names = ["lib.lc", "week 1.2 final", ".hidden", "v1.2/notes"];
  const free = names.map((name) => freeName(name, (other) => names.includes(other)));
  expect(free).toEqual(["lib 2.lc", "week 1.2 final 2", ".hidden 2", "v1.2/notes 2"]);
});

test("only those typed statements are kept that still count", () => {
  const kept = (...lines: string[]) => {
    const statements = lines.map((text): Typed => {
      const [, defined, undefinedName] = /^(\w+) =|^:undef (\w+)/.exec(text) ?? [];
      const effect: Effect = defined ? "defines" : undefinedName ? "undefines" : "evaluates";
      return { text, syntax: "let", effect, names: [defined, undefinedName].filter((name) => name !== undefined) };
    });
    return statements.reduce<Typed[]>((all, next) => recorded(all, next, []), []).map(({ text }) => text);
  };
  expect(kept("n = 1", "length", "n = 2", "split")).toEqual(["n = 2", "split"]);
  expect(kept("n = 1", "m = n", "n = 2")).toHaveLength(3);
  expect(kept("1", "2", "succ it", "a = it", "3")).toEqual(["2", "succ it", "a = it", "3"]);
  expect(kept("a = 1", ":undef a")).toEqual([]);
  expect(kept("a = 1", "b = a", ":undef a")).toHaveLength(3);
});
