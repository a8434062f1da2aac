import { ENDLESS, expect, fragment, test, Visitor } from "./visitor";

const link = (parts: object) => fragment(JSON.stringify({ name: "n", text: "", settings: {}, input: "", ...parts }));

test("a link carries the text, the settings and the last input", async ({ visitor, browser }) => {
  await visitor.choice("Syntax").selectOption("textbook");
  await visitor.choice("Strategy").selectOption("applicative");
  await visitor.editor.fill("SWAP = λx.λy.y x -- 𝜆");
  await visitor.ask(":step SWAP a b");
  await visitor.ask("n");
  const friend = new Visitor(await browser.newPage());
  await friend.open(await visitor.share());
  await expect(friend.editor).toHaveText("SWAP = λx.λy.y x -- 𝜆");
  await expect(friend.choice("Strategy")).toHaveValue("applicative");
  await expect(friend.stepper).toContainText("SWAP a b");
  await friend.editor.fill("MINE = a");
  await expect(friend.page).not.toHaveURL(/#/);
  await friend.page.reload();
  await expect(friend.editor).toHaveText("MINE = a");
});

test("a link of version 1 still opens", async ({ visitor }) => {
  await visitor.open(
    "./#v1.eJyrVspLzE1VslLK1stJVtJRKkmtKAHyvBVsFc7trtA7t7tSrwIoXJxaUpKZl16sZFWtVFyZV5JYAVQEUpuUn58N0laUmAwyJT9PqVZHKTOvoBRiSqJCklItAKxnIUg",
  );
  await expect(visitor.editor).toHaveText("K = λx.λy.x");
  await expect(visitor.log).toContainText("2   β      a");
});

test("opening a link leaves a way back", async ({ visitor, page }) => {
  await visitor.editor.fill("mine = 1");
  await page.goto(`./${link({ text: "theirs = 2" })}`);
  await expect(visitor.editor).toHaveText("theirs = 2");
  await visitor.button("Bring it back").click();
  expect(await visitor.firstLine("mine")).toBe("1");
  await page.goto("about:blank");
  await visitor.open(`./${link({ text: "theirs = 3" })}`);
  await expect(visitor.editor).toHaveText("theirs = 3");
  await page.reload();
  await visitor.choice("Earlier texts").selectOption({ index: 1 });
  await expect(visitor.editor).toHaveText("mine = 1");
});

test("a damaged, huge or later link gets a message and changes nothing", async ({ visitor, page }) => {
  await visitor.editor.fill("mine = 1");
  const good = link({ text: "theirs = 2" });
  const bad: [string, string][] = [
    ["#%%%", "damaged"],
    [fragment("[1]"), "damaged"],
    [link({ settings: { trace: 1 } }), "damaged"],
    [link({ text: "a".repeat(50_000_000) }), "at most 1 MB"],
    [good.replace("v1", "v99"), "later release"],
  ];
  // Cut short at each place, and with each character changed.
  for (let at = 5; at < good.length - 1; at += 3) {
    bad.push([good.slice(0, at), "damaged"]);
    if (at < good.length - 8)
      bad.push([good.slice(0, at) + (good[at] === "A" ? "_" : "A") + good.slice(at + 1), "damaged"]);
  }
  for (const [at, [address, message]] of bad.entries()) {
    await page.goto(`./${address}`);
    await expect(visitor.log.locator(".said").nth(at)).toContainText(message);
  }
  expect(await visitor.firstLine("mine")).toBe("1");
});

test("a link can neither download unasked nor keep the page busy", async ({ visitor, page }) => {
  const downloads: string[] = [];
  page.on("download", (file) => downloads.push(file.suggestedFilename()));
  await page.goto(`./${link({ name: "<b>x</b>", settings: { nonsense: "1" }, input: `:save a.lam\n${ENDLESS}` })}`);
  await expect(visitor.button("Save a.lam")).toBeVisible();
  await visitor.button("Stop").click();
  expect(await visitor.firstLine("add 1 1")).toBe("2");
  await expect(visitor.log).toContainText("unknown setting `nonsense`");
  await expect(page.getByText("<b>x</b>")).toBeVisible();
  expect(downloads).toEqual([]);
});
