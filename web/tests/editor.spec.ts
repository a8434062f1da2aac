import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "./visitor";

test("an input sees the editor's definitions as they stand", async ({ visitor }) => {
  await visitor.write("double n = add n n\ngone = 1");
  expect(await visitor.firstLine("double 4")).toBe("8");
  await visitor.write("double n = mul n n");
  expect(await visitor.firstLine("double 4")).toBe("16");
  expect(await visitor.ask(":info gone")).toContain("error");
  await visitor.ask(":reset");
  expect(await visitor.firstLine("double 5")).toBe("25");
});

test("the editor colours, matches brackets, completes, and marks an error at its place", async ({ visitor, page }) => {
  await visitor.write('-- 𝜆 é\nlongerName = (\\x -> "a")');
  await expect(visitor.editor.locator(".as-literal")).toHaveText('"a"');
  await expect(visitor.editor.locator(".as-matched")).toHaveText(["(", ")"]);
  await page.keyboard.type("\nother = 1 ] 2");
  await expect(visitor.editor.locator(".cm-lintRange-error")).toHaveText("]");
  expect(await visitor.ask("u")).toContain("definitions:3:11");
  await visitor.write("longerName = 1\nother = longer");
  await expect(visitor.editor.locator(".cm-lintRange")).toHaveText("longer");
  await page.keyboard.press("Tab");
  await expect(visitor.editor).toContainText("other = longerName");
});

for (const name of readdirSync("../examples").filter((entry) => /\.(?!rs$)/.test(entry))) {
  test(`the example ${name} gives the terminal's answers`, async ({ visitor }) => {
    await visitor.choice("Example").selectOption(name);
    const answer = await visitor.lastAnswer();
    const snapshot = readFileSync(`../tests/suite/snapshots/suite__documents__${name}.snap`, "utf8");
    // A screen wraps and shortens lines, and shows a redex by colour.
    // The order of a value's names depends on what the session has loaded before.
    for (const line of snapshot.split("---\n")[2]?.split(/\n| = /) ?? ["no snapshot"]) {
      if (!line.includes("^")) expect(answer).toContain(line.slice(0, 30).trimEnd());
    }
    expect(answer).not.toMatch(/error|warning/);
    expect(await visitor.ask(":browse")).not.toMatch(/^(error|warning|note)/);
  });
}

test("the text and the settings survive a reload", async ({ visitor, page }) => {
  await visitor.choice("Syntax").selectOption("textbook");
  await visitor.write("SWAP = λx.λy.y x");
  await visitor.ask("SWAP a b");
  await page.reload();
  await expect(visitor.editor).toHaveText("SWAP = λx.λy.y x");
  await expect(visitor.choice("Syntax")).toHaveValue("textbook");
  await visitor.input.press("ArrowUp");
  await visitor.input.press("Enter");
  expect(await visitor.lastAnswer()).toMatch(/^b a\n/);
});

test("the editor marks every syntax error, and completes names while a line is unfinished", async ({
  visitor,
  page,
}) => {
  await visitor.write("a = 1 ]\nlongerName = 2\nb = 3 )\nc = add (longer");
  await expect(visitor.editor.locator(".cm-lintRange-error")).toContainText(["]", ")"]);
  await page.keyboard.press("Tab");
  await expect(visitor.editor).toContainText("c = add (longerName");
  expect(await visitor.ask(":as nat longerName")).toMatch(/definitions:3:7.*\n2\n$/s);
});

test("the editor marks every wrong step of a proof", async ({ visitor }) => {
  await visitor.make("proofs.lc", "eval one :\n  (\\x -> x) a\n  =b> b\n\neval two :\n  (\\x -> x) c\n  =b> d\n");
  await expect(visitor.editor.locator(".cm-line:has(.cm-lintRange-error)")).toHaveText(["=b> b", "=b> d"]);
});

test("a hint names the page's controls", async ({ visitor }) => {
  await visitor.write("eval one :\n  (\\x -> x) a\n  =b> a\n");
  const answer = await visitor.ask("u");
  expect(answer).toContain("the Syntax menu's `textbook`");
  expect(answer + (await visitor.ask(":help"))).not.toMatch(/`--|Ctrl-D/);
});

test("a key is named as the visitor's system has it", async ({ visitor, page }) => {
  await page.addInitScript(() => Object.defineProperty(navigator, "platform", { value: "MacIntel" }));
  await visitor.reload();
  await expect(visitor.button("Run")).toHaveAttribute("title", /⌘-Enter/);
  await visitor.write("add 1 1");
  await page.keyboard.press("Meta+Enter");
  expect(await visitor.lastAnswer()).toMatch(/^2$/m);
});
