import { ENDLESS, expect, fragment, test } from "./visitor";

const link = (parts: object) => fragment(JSON.stringify({ name: "n", text: "", settings: {}, input: "", ...parts }));

test("a link carries the text, the settings and the last input", async ({ visitor, friend }) => {
  await visitor.choice("Syntax").selectOption("textbook");
  await visitor.choice("Strategy").selectOption("applicative");
  await visitor.write("SWAP = λx.λy.y x -- 𝜆");
  await visitor.ask(":step SWAP a b");
  await visitor.ask("n");
  await friend.open(await visitor.share());
  await expect(friend.editor).toHaveText("SWAP = λx.λy.y x -- 𝜆");
  await expect(friend.choice("Strategy")).toHaveValue("applicative");
  await expect(friend.stepper).toContainText("SWAP a b");
  await friend.write("MINE = a");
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

test("a link shows the same to everyone, and replaces nothing of theirs", async ({ visitor, friend }) => {
  await visitor.make("base.lam", "base = 1");
  await visitor.make("lib.lam", '#import "base.lam"\nlib = succ base');
  await visitor.openFiles(["three.txt", "three = 3"]);
  await expect(visitor.openName).toHaveText("three.txt");
  await visitor.make("unused.lam", "secret = 0");
  await visitor.make("main.lam", '#import "lib.lam"\nmain = succ lib');
  await visitor.ask(":load three.txt\ntyped = add main three");
  await visitor.ask("add typed 1");
  expect(await visitor.firstLine("mul it 2")).toBe("14");
  const address = await visitor.share();
  expect(await visitor.lastAnswer()).toContain("base.lam, lib.lam, three.txt, the prompt's definitions");

  await friend.make("lib.lam", "lib = 100");
  await friend.ask("mul a b = 0");
  await friend.page.goto(address);
  await expect(friend.log.locator(".entry").last()).toContainText("mul it 214");
  const linked = ["link/base.lam", "link/lib.lam", "link/main.lam", "link/three.txt"];
  await expect(friend.files).toHaveText(["definitions", "lib.lam", ...linked]);
  await friend.goTo("lib.lam");
  expect(await friend.firstLine("lib")).toBe("100");
  await friend.page.goto(address);
  await expect(friend.openName).toHaveText("link/main.lam");
  await expect(friend.files).toHaveCount(6);
});

test("going back from a link gives one's own file, in its own syntax", async ({ visitor, page }) => {
  await visitor.write("double n = add n n\nlist = [1, 2]");
  await page.goto(`./${link({ name: "definitions", text: "K = λx.λy.x", settings: { syntax: "textbook" } })}`);
  await expect(visitor.editor).toHaveText("K = λx.λy.x");
  await expect(visitor.choice("Syntax")).toHaveValue("textbook");
  await page.goBack();
  await expect(visitor.choice("Syntax")).toHaveValue("auto");
  expect(await visitor.firstLine("map double list")).toBe("[2, 4]");
  await page.goForward();
  await expect(visitor.openName).toHaveText("definitions 2");
  await visitor.reload();
  await expect(visitor.files).toHaveText(["definitions", "definitions 2"]);
});

test("Share says that the link is copied only if it is, and says what it lacks", async ({ visitor, page, context }) => {
  await context.grantPermissions(["clipboard-read", "clipboard-write"]);
  const address = await visitor.share();
  await expect(visitor.log).toContainText("the link is copied");
  expect(await page.evaluate(() => navigator.clipboard.readText())).toBe(address);
  await page.evaluate(() => {
    navigator.clipboard.write = navigator.clipboard.writeText = () => Promise.reject(new Error("not allowed"));
  });
  await visitor.write('#import "gone.lam"');
  await visitor.share();
  await expect(visitor.log).toContainText("the link is in the address bar");
  await expect(visitor.log).toContainText("it lacks gone.lam");
  await visitor.openFiles(["large.lam", "-- a comment\n".repeat(100_000)]);
  await expect(visitor.openName).toHaveText("large.lam");
  await visitor.button("Share").click();
  await expect(visitor.log.locator(".said").last()).toContainText("at most 1 MB");
});

test("the clipboard is asked in the click itself, as Safari wants", async ({ visitor, page }) => {
  const isAskedAtOnce = await visitor.button("Share").evaluate((share: HTMLElement) => {
    let isAsked = false;
    navigator.clipboard.write = async () => {
      isAsked = true;
    };
    share.click();
    return isAsked;
  });
  expect(isAskedAtOnce).toBe(true);
  await expect(page).toHaveURL(/#v2/);
});

test("a damaged, huge or later link gets a message and changes nothing", async ({ visitor, page }) => {
  await visitor.write("mine = 1");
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

test("a link can neither download unasked, nor write over a file, nor keep the page busy", async ({
  visitor,
  page,
}) => {
  await visitor.make("a.lam", "mine = 1");
  const downloads: string[] = [];
  page.on("download", (file) => downloads.push(file.suggestedFilename()));
  await page.goto(`./${link({ name: "<b>x", settings: { nonsense: "1" }, input: `:save a.lam\n${ENDLESS}` })}`);
  await expect(visitor.button("Save a.lam")).toBeVisible();
  await visitor.button("Stop").click();
  expect(await visitor.firstLine("add 1 1")).toBe("2");
  await expect(visitor.log).toContainText("unknown setting `nonsense`");
  await expect(visitor.openName).toHaveText("<b>x");
  await visitor.goTo("a.lam");
  await expect(visitor.editor).toHaveText("mine = 1");
  expect(downloads).toEqual([]);
});
