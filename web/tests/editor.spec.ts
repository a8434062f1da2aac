import { readdirSync, readFileSync } from "node:fs";
import { expect, test, Visitor } from "./visitor";

test("an input sees the editor's definitions as they stand", async ({ visitor }) => {
  await visitor.editor.fill("double n = add n n\ngone = 1");
  expect(await visitor.firstLine("double 4")).toBe("8");
  await visitor.editor.fill("double n = mul n n");
  expect(await visitor.firstLine("double 4")).toBe("16");
  expect(await visitor.ask(":info gone")).toContain("error");
  await visitor.ask(":reset");
  expect(await visitor.firstLine("double 5")).toBe("25");
});

test("the editor colours, matches brackets, completes, and marks an error at its place", async ({ visitor, page }) => {
  await visitor.editor.fill('-- 𝜆 é\nlongerName = (\\x -> "a")');
  await expect(visitor.editor.locator(".as-literal")).toHaveText('"a"');
  await expect(visitor.editor.locator(".as-matched")).toHaveText(["(", ")"]);
  await page.keyboard.type("\nother = 1 ] 2");
  await expect(visitor.editor.locator(".cm-lintRange-error")).toHaveText("]");
  expect(await visitor.ask("u")).toContain("definitions:3:11");
  await visitor.editor.fill("longerName = 1\nother = longer");
  await expect(visitor.editor.locator(".cm-lintRange")).toHaveText("longer");
  await page.keyboard.press("Tab");
  await expect(visitor.editor).toContainText("other = longerName");
});

for (const name of readdirSync("../examples")) {
  test(`the example ${name} gives the terminal's answers`, async ({ visitor }) => {
    await visitor.choice("Example").selectOption(name);
    const answer = await visitor.lastAnswer();
    const snapshot = readFileSync(`../tests/suite/snapshots/suite__documents__${name}.snap`, "utf8");
    // A screen wraps and shortens lines, and shows a redex by colour.
    for (const line of snapshot.split("---\n")[2]?.split("\n") ?? ["no snapshot"]) {
      if (!line.includes("^")) expect(answer).toContain(line.slice(0, 30).trimEnd());
    }
    expect(answer).not.toMatch(/error|warning/);
    expect(await visitor.ask(":browse")).not.toMatch(/^(error|warning|note)/);
  });
}

test("the text and the settings survive a reload", async ({ visitor, page }) => {
  await visitor.choice("Syntax").selectOption("textbook");
  await visitor.editor.fill("SWAP = λx.λy.y x");
  await visitor.ask("SWAP a b");
  await page.reload();
  await expect(visitor.editor).toHaveText("SWAP = λx.λy.y x");
  await expect(visitor.choice("Syntax")).toHaveValue("textbook");
  await visitor.input.press("ArrowUp");
  await visitor.input.press("Enter");
  expect(await visitor.lastAnswer()).toMatch(/^b a\n/);
});

test("what version 1 stored still opens", async ({ visitor, page }) => {
  // Before the next page starts, since the open one may still write its own settings.
  await page.addInitScript(() => {
    localStorage.setItem("lambada.v1.draft", '{"name":"old.lc","text":"A = λx.x","isOwn":true}');
    localStorage.setItem("lambada.v1.shelf", '[{"name":"older","text":"B = λx.x x"}]');
    localStorage.setItem("lambada.v1.settings", '{"syntax":"textbook"}');
    localStorage.setItem("lambada.v1.history", '["A z"]');
  });
  await page.reload();
  await expect(visitor.choice("Syntax")).toHaveValue("textbook");
  await visitor.input.press("ArrowUp");
  await visitor.input.press("Enter");
  expect(await visitor.lastAnswer()).toMatch(/^z\n/);
  await visitor.choice("Earlier texts").selectOption({ index: 1 });
  await expect(visitor.editor).toHaveText("B = λx.x x");
});

test("neither an example nor another tab overwrites a text for good", async ({ visitor, page, context }) => {
  const other = new Visitor(await context.newPage());
  await other.open();
  await other.editor.fill("theirs = 2");
  await expect.poll(() => page.evaluate(() => localStorage.getItem("lambada.v1.draft"))).toContain("theirs");
  await visitor.editor.fill("mine = 1");
  await visitor.choice("Example").selectOption("church.lc");
  await visitor.choice("Example").selectOption("ski.lam");
  await page.reload();
  const shelf = visitor.choice("Earlier texts");
  await expect(shelf.getByRole("option")).toHaveText([/Earlier/, /mine = 1/, /theirs = 2/]);
  await shelf.selectOption({ index: 1 });
  expect(await visitor.firstLine("mine")).toBe("1");
});

test("files can be opened and downloaded", async ({ visitor, page }) => {
  const open = async (...files: [string, Buffer][]) => {
    const [chooser] = await Promise.all([page.waitForEvent("filechooser"), visitor.button("Open").click()]);
    await chooser.setFiles(files.map(([name, buffer]) => ({ name, buffer, mimeType: "text/plain" })));
  };
  const text = '#import "base.lc"\nTWICE = λf.λx.f (f x)';
  await open(["base.lc", Buffer.from("ID = λx.x")], ["week.lc", Buffer.from(`\ufeff${text}`, "utf16le")]);
  await expect(visitor.editor).toContainText("TWICE");
  expect(await visitor.firstLine("TWICE ID a")).toBe("a");
  await open(["photo.png", Buffer.from([137, 80, 0, 0, 255])]);
  await expect(visitor.log).toContainText("cannot edit photo.png");
  await visitor.choice("Syntax").selectOption("let");
  const [file] = await Promise.all([page.waitForEvent("download"), visitor.button("Download").click()]);
  expect([file.suggestedFilename(), readFileSync(await file.path(), "utf8")]).toEqual(["week.lam", text]);
});
