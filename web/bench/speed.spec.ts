// The programs of benches/ in the page and in the terminal, and the size of the site.

import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { siteBytesWithGzip } from "../tests/machine";
import { expect, test } from "../tests/visitor";

const RUNS = 3;
const PROGRAMS = "../benches/programs";

async function timed(work: () => Promise<string> | string): Promise<{ seconds: number; answer: string }> {
  const start = performance.now();
  const answer = await work();
  return { seconds: (performance.now() - start) / 1000, answer };
}

test("speed and size", async ({ visitor }) => {
  test.setTimeout(0);
  for (const name of readdirSync(PROGRAMS)) {
    const input = `:as nat ${readFileSync(`${PROGRAMS}/${name}`, "utf8").replace(/--.*|\n/g, " ")}`;
    const best = { page: Infinity, native: Infinity };
    for (let run = 0; run < RUNS; run++) {
      await visitor.open();
      await visitor.input.fill(input);
      const page = await timed(async () => {
        await visitor.input.press("Enter");
        await visitor.page.waitForFunction(() => document.querySelector("[aria-busy=false] .answer"));
        return visitor.lastAnswer();
      });
      const native = await timed(() => `${execFileSync("../target/release/lambada", ["-e", input])}`);
      expect(page.answer).toBe(native.answer);
      best.page = Math.min(best.page, page.seconds);
      best.native = Math.min(best.native, native.seconds);
    }
    const figures = [best.page, best.native, best.page / best.native].map((figure) => figure.toFixed(2));
    console.log(`| ${[name, ...figures].join(" | ")} |`);
  }
  console.log(`${Math.round(siteBytesWithGzip() / 1024)} KiB with gzip`);
});
