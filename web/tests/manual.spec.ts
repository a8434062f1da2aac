// Each page's transcripts, as one session. `cargo test` holds them to the terminal's answers.

import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "./visitor";

const COLUMNS = 96;

function transcripts(page: string) {
  const blocks = [...page.matchAll(/^```console\n(λ> .*?)^```/gms)].map((block) => block[1] ?? "");
  return blocks.flatMap((block) =>
    block
      .split(/^λ> /m)
      .slice(1)
      .map((entry) => {
        const [, input = "", answer = ""] = /^(.*(?:\n \| .*)*)\n([\s\S]*)$/.exec(entry) ?? [];
        return { input: input.replaceAll("\n | ", "\n"), answer };
      }),
  );
}

test.use({ viewport: { width: 1800, height: 1800 } });

for (const path of ["README.md", ...readdirSync("../docs").map((name) => `docs/${name}`)]) {
  const entries = path.endsWith(".md") ? transcripts(readFileSync(`../${path}`, "utf8")) : [];
  if (entries.length === 0) continue;
  test(`${path} gives the terminal's answers`, async ({ visitor, page }) => {
    for (const [, file = ""] of entries.flatMap(({ input }) => [...input.matchAll(/^:load (docs\/\S+)/g)])) {
      await visitor.make(file, readFileSync(`../${file}`, "utf8"));
      await visitor.goTo("definitions");
    }
    await visitor.log.evaluate((log, width) => log.style.setProperty("width", width), `${COLUMNS + 0.5}ch`);
    await visitor.ask(":set color never");
    for (const { input, answer } of entries) {
      await visitor.enter(input);
      // A statement that could go on ends at an empty line.
      while (!(await visitor.input.locator(".cm-placeholder").isVisible())) await page.keyboard.press("Enter");
      const seen = await visitor.lastAnswer();
      if (/^:to (diagram|tree) /.test(input)) {
        await expect(visitor.log.locator(".entry").last().getByRole("img")).toBeVisible();
      } else {
        expect.soft(seen.trimEnd(), input).toBe(answer.trimEnd());
      }
    }
  });
}
