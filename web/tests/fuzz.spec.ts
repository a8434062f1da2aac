// The fuzz target for links. FUZZ_SEED and FUZZ_RUNS give it other and more cases.

import { expect, test } from "@playwright/test";
import fc from "fast-check";
import { fromFragment, LinkError, toFragment } from "../src/fragment";
import { fragment } from "./visitor";

fc.configureGlobal({ seed: Number(process.env.FUZZ_SEED ?? 1), numRuns: Number(process.env.FUZZ_RUNS ?? 300) });

const text = fc.string({ unit: "binary" });
const plain = { noNullPrototype: true };
const effect = fc.constantFrom("defines", "evaluates", "loads");
const fields = {
  name: text,
  text,
  input: text,
  settings: fc.dictionary(text, text, plain),
  files: fc.array(fc.record({ name: text, text, syntax: text }, plain)),
  typed: fc.array(fc.record({ text, syntax: text, effect, names: fc.array(text) }, plain)),
  isExercise: fc.boolean(),
};
const shared = fc.record(fields, plain);

/** Gives nothing for a link that is refused with a message. */
const open = (fragment: string) =>
  fromFragment(fragment).catch((error) => (error instanceof LinkError ? undefined : Promise.reject(error)));

test("a link gives back what was put in it", async () => {
  await fc.assert(fc.asyncProperty(shared, async (sent) => expect(await open(await toFragment(sent))).toEqual(sent)));
});

test("a changed link is refused or means the same", async () => {
  const change = fc.record({ at: fc.nat(), cut: fc.nat(9), put: fc.stringMatching(/^[\w.#%=-]{0,3}$/) });
  await fc.assert(
    fc.asyncProperty(shared, change, async (sent, { at, cut, put }) => {
      const whole = await toFragment(sent);
      const place = at % whole.length;
      expect([undefined, sent]).toContainEqual(await open(whole.slice(0, place) + put + whole.slice(place + cut)));
    }),
  );
});

test("a link with any JSON in a field is refused or has only text in it", async () => {
  await fc.assert(
    fc.asyncProperty(shared, fc.constantFrom(...Object.keys(fields)), fc.jsonValue(), async (sent, key, value) => {
      const opened = await open(fragment(JSON.stringify({ ...sent, [key]: value }), 2));
      if (!opened) return;
      const texts = [...opened.files, ...opened.typed].flatMap(({ text, syntax }) => [text, syntax]);
      for (const part of [opened.name, opened.text, opened.input, ...Object.values(opened.settings), ...texts]) {
        expect(typeof part).toBe("string");
      }
    }),
  );
});
