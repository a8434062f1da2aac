import { expect, test } from "./visitor";

test("files can be made, renamed, deleted and brought back", async ({ visitor, page }) => {
  await visitor.make("one.lam", "a = 1");
  await visitor.make("two.lc", "B = λx.x");
  await expect(visitor.choice("Syntax")).toHaveValue("textbook");
  for (const name of ["one.lam", "b.lc"]) {
    await visitor.button("Rename").click();
    await page.keyboard.type(`${name}\n`);
  }
  await expect(visitor.log).toContainText("there is a file called one.lam already");
  await visitor.button("Delete").click();
  await expect(visitor.openName).toHaveText("one.lam");
  expect(await visitor.ask(":load b.lc")).toContain("you have no file of that name");
  await visitor.reload();
  await visitor.goTo("b.lc");
  await expect(visitor.editor).toHaveText("B = λx.x");
  await visitor.button("Delete").click();
  page.once("dialog", (dialog) => dialog.accept());
  await visitor.goTo("Remove these for good…");
  await expect(visitor.choice("File")).not.toContainText("b.lc");
  await visitor.reload();
  await expect(visitor.choice("File")).not.toContainText("b.lc");
});

test("an example replaces nothing, and each file keeps its settings", async ({ visitor }) => {
  await visitor.write("double n = add n n\nlist = [1, 2]");
  await visitor.choice("Strategy").selectOption("normal");
  for (let times = 0; times < 2; times++) await visitor.choice("Example").selectOption("church.lc");
  await expect(visitor.choice("Syntax")).toHaveValue("textbook");
  await expect(visitor.choice("Strategy")).toHaveValue("auto");
  await visitor.write("MINE = λx.x");
  await visitor.choice("Example").selectOption("church.lc");
  await expect(visitor.files).toHaveText(["church 2.lc", "church.lc", "definitions"]);
  await visitor.goTo("definitions");
  await expect(visitor.choice("Strategy")).toHaveValue("normal");
  expect(await visitor.firstLine(":as (list nat) map double list")).toBe("[2, 4]");
});

test("an import and a load read the files as they stand, after a reload too", async ({ visitor }) => {
  await visitor.openFiles(["other.lc", "O = p"], ["lib.lc", "L = a"], ["main.lc", '#import "lib.lc"\nL']);
  await expect(visitor.openName).toHaveText("main.lc");
  await visitor.ask(":load other.lc");
  for (const [name, text] of [
    ["lib.lc", "L = b"],
    ["other.lc", "O = q"],
  ] as const) {
    await visitor.goTo(name);
    await visitor.write(text);
  }
  await visitor.goTo("main.lc");
  await visitor.button("Run").click();
  expect(await visitor.lastAnswer()).toMatch(/^b$/m);
  await visitor.reload();
  expect(await visitor.ask(":nf L O")).toMatch(/^b q$/m);
});

test("opened files replace none, and those that come together keep their names", async ({ visitor }) => {
  await visitor.make("lib.lam", "a = 1");
  await visitor.openFiles(["lib.lam", "a = 2"], ["main.lam", '#import "lib.lam"']);
  await expect(visitor.openName).toHaveText("opened/main.lam");
  expect(await visitor.firstLine("a")).toBe("2");
  await visitor.openFiles(["lib.lam", "a = 3"]);
  await expect(visitor.openName).toHaveText("lib 2.lam");
  await visitor.goTo("lib.lam");
  expect(await visitor.firstLine("a")).toBe("1");
});

test("a download keeps its name where that reads the same", async ({ visitor }) => {
  await visitor.openFiles(["three.txt", "u u  I\n"]);
  await expect(visitor.openName).toHaveText("three.txt");
  await visitor.choice("Syntax").selectOption("linear");
  expect((await visitor.download()).name).toBe("three.txt");
  await visitor.make("notes", "K = λx.λy.x");
  await visitor.choice("Syntax").selectOption("textbook");
  expect((await visitor.download()).name).toBe("notes.lc");
});

test("a file keeps its encoding and its line ends", async ({ visitor, page }) => {
  const utf16 = (text: string) => Buffer.from(`\ufeff${text}`, "utf16le");
  await visitor.openFiles(["week.lc", utf16("A = λx.x\r\nB = ]\nC = c\r\n")]);
  await expect(visitor.editor.locator(".cm-lintRange-error")).toHaveText("]");
  await visitor.reload();
  await visitor.editor.press("End");
  await page.keyboard.type(" x\n");
  expect((await visitor.download()).bytes).toEqual(utf16("A = λx.x x\r\n\r\nB = ]\nC = c\r\n"));
});

test("a file that is no text is kept, and cannot be edited", async ({ visitor }) => {
  const bytes = Buffer.from([137, 80, 0, 0, 255]);
  await visitor.openFiles(["photo.png", bytes]);
  await expect(visitor.log).toContainText("cannot edit photo.png");
  await visitor.goTo("photo.png");
  await visitor.editor.press("a");
  expect(await visitor.download()).toEqual({ name: "photo.png", bytes });
});

test("a change of syntax renames nothing", async ({ visitor }) => {
  await visitor.openFiles(["week 1.2 final.lc", "a = [1]"]);
  await expect(visitor.editor).toHaveText("a = [1]");
  await visitor.choice("Syntax").selectOption("let");
  expect(await visitor.firstLine("a")).toBe("[1]");
  await expect(visitor.openName).toHaveText("week 1.2 final.lc");
});

test("each file has its own undo history, which outlives a reload", async ({ visitor }) => {
  await visitor.write("mine = 1");
  await visitor.openFiles(["other.lam", "other = 2"]);
  await expect(visitor.editor).toHaveText("other = 2");
  for (let times = 0; times < 2; times++) await visitor.editor.press("Control+z");
  await expect(visitor.editor).toHaveText("other = 2");
  await visitor.goTo("definitions");
  await visitor.write("mine = 5");
  await visitor.reload();
  await visitor.editor.press("Control+z");
  await expect(visitor.editor).toHaveText("mine = 1");
});

test("what :save writes over can be had back", async ({ visitor }) => {
  await visitor.make("mine.lam", "-- precious\na = 1");
  await visitor.goTo("definitions");
  await visitor.ask("b = 2\n:save mine.lam");
  await visitor.goTo("mine.lam");
  await expect(visitor.editor).not.toContainText("precious");
  await visitor.editor.press("Control+z");
  await expect(visitor.editor).toContainText("precious");
});
