import { randomBytes } from "node:crypto";
import type { Page } from "@playwright/test";
import { ENDLESS, expect, test } from "./visitor";

/** Keeps every tab from the database until the result is called, as a slow disk would. */
async function holdDatabase(page: Page) {
  const hold = await page.evaluateHandle(
    () =>
      new Promise<{ isHeld: boolean }>((held) => {
        const [hold, opening] = [{ isHeld: true }, indexedDB.open("lambada")];
        opening.onsuccess = () => {
          const store = opening.result.transaction("files", "readwrite").objectStore("files");
          const spin = () => {
            store.count().onsuccess = () => (hold.isHeld ? [held(hold), spin()] : undefined);
          };
          spin();
        };
      }),
  );
  return () => hold.evaluate((hold) => Object.assign(hold, { isHeld: false }));
}

test("what version 1 stored becomes files, once", async ({ visitor, page }) => {
  await page.evaluate(() => {
    const shelf = [
      { name: "older", text: "B = λx.x x" },
      { name: "older", text: "list = [1, 2]" },
    ];
    localStorage.setItem("lambada.v1.draft", '{"name":"old.lc","text":"A = λx.x","isOwn":true}');
    localStorage.setItem("lambada.v1.shelf", JSON.stringify(shelf));
    localStorage.setItem("lambada.v1.settings", '{"syntax":"textbook","strategy":"applicative"}');
    localStorage.setItem("lambada.v1.history", '["A z"]');
  });
  await visitor.reload();
  await expect(visitor.choice("Syntax")).toHaveValue("textbook");
  await expect(visitor.choice("Strategy")).toHaveValue("applicative");
  await visitor.input.press("ArrowUp");
  await visitor.input.press("Enter");
  expect(await visitor.lastAnswer()).toMatch(/^z\n/);
  await visitor.write("A = λy.y");
  await visitor.reload();
  await expect(visitor.files).toHaveText(["old.lc", "older", "older 2"]);
  await visitor.goTo("older");
  expect(await visitor.firstLine("B a")).toBe("a a");
  await visitor.goTo("older 2");
  expect(await visitor.firstLine(":as (list nat) list")).toBe("[1, 2]");
});

test("text that another tab typed over can be had back", async ({ visitor, newTab }) => {
  await visitor.write("first = 1");
  const other = await newTab();
  await expect(other.editor).toHaveText("first = 1");
  await other.write("second = 2");
  await expect(visitor.editor).toHaveText("second = 2");
  await visitor.reload();
  await visitor.editor.press("Control+z");
  await expect(other.editor).toHaveText("first = 1");
});

test("two tabs that edit by turns make one file, and share what is typed", async ({ visitor, newTab }) => {
  const other = await newTab();
  const lines = Array.from({ length: 16 }, (_, turn) => `a${turn} = ${turn}\n`);
  for (const [turn, line] of lines.entries()) {
    const [writer, reader] = turn % 2 ? [other, visitor] : [visitor, other];
    await writer.editor.press("Control+End");
    await writer.page.keyboard.type(line);
    await expect(reader.editor.locator(".cm-line")).toHaveCount(turn + 2);
  }
  await expect(visitor.files).toHaveText(["definitions"]);
  expect(`${(await visitor.download()).bytes}`).toBe(lines.join(""));
  await other.ask("typed = add a15 1");
  await expect(visitor.page.getByText("At the prompt: typed")).toBeVisible();
  expect(await visitor.firstLine("typed")).toBe("16");
});

test("edits of different lines are joined, and where two collide both survive", async ({ visitor, newTab, page }) => {
  await visitor.write("a = 1\nb = 2");
  const other = await newTab();
  await expect(other.editor).toContainText("b = 2");
  let release = await holdDatabase(page);
  await visitor.write("a = 10\nb = 2");
  await other.write("a = 1\nb = 20");
  await release();
  for (const tab of [visitor, other]) await expect(tab.editor.locator(".cm-line")).toHaveText(["a = 10", "b = 20"]);
  release = await holdDatabase(page);
  await visitor.write("mine = 1");
  await other.write("theirs = 2");
  await release();
  for (const tab of [visitor, other]) await expect(tab.files).toHaveText(["definitions", "definitions 2"]);
  await expect(visitor.editor).toHaveText("mine = 1");
  await expect(other.editor).toHaveText("theirs = 2");
  await expect(other.log).toContainText("yours are in definitions 2");
});

test("an edit that is on its way when the page closes is kept", async ({ visitor, newTab }) => {
  await visitor.write("a = 1");
  const other = await newTab();
  const release = await holdDatabase(other.page);
  await visitor.write("a = 12");
  // A page of the site with no icon would make the browser ask for /favicon.ico, now and then.
  await visitor.page.goto("about:blank");
  await release();
  await visitor.open();
  await expect(visitor.editor).toHaveText("a = 12");
  await expect(visitor.files).toHaveText(["definitions"]);
});

test("full storage is told of, with the download, until there is room", async ({ visitor, page, context }) => {
  const [devtools, origin] = [await context.newCDPSession(page), new URL(page.url()).origin];
  await devtools.send("Storage.overrideQuotaForOrigin", { origin, quotaSize: 1 });
  const text = `-- ${randomBytes(2000).toString("hex")}\na = 1`;
  await visitor.write(text);
  await expect(page.getByRole("alert")).toContainText("would not store definitions");
  expect(`${(await visitor.download("Download definitions")).bytes}`).toBe(text);
  expect(await visitor.firstLine("a")).toBe("1");
  await devtools.send("Storage.overrideQuotaForOrigin", { origin });
  await page.keyboard.type("b = 2\n");
  await expect(page.getByRole("alert")).toBeHidden();
  await visitor.reload();
  expect(await visitor.firstLine("add a b")).toBe("3");
});

test("with storage switched off the page works, and says that it keeps nothing", async ({ visitor, page }) => {
  await page.addInitScript(() => {
    for (const store of ["indexedDB", "localStorage"]) {
      Object.defineProperty(window, store, {
        get() {
          throw new DOMException("switched off", "SecurityError");
        },
      });
    }
  });
  await visitor.reload();
  await visitor.write("a = 1");
  expect(await visitor.firstLine("succ a")).toBe("2");
  await expect(page.getByRole("alert")).toContainText("would not store");
});

test("the browser is asked to keep the storage", async ({ visitor, page }) => {
  const asked = await page.evaluateHandle(() => {
    const asked = { times: 0 };
    navigator.storage.persist = async () => ++asked.times > 0;
    return asked;
  });
  await visitor.editor.pressSequentially("a = 1");
  expect(await asked.jsonValue()).toEqual({ times: 1 });
});

test.describe("with no service worker", () => {
  test.use({ serviceWorkers: "block" });

  test("a loaded page needs no server, for Stop, pictures and links too", async ({ visitor, context }) => {
    await context.route("**", (route) => (route.request().url().startsWith("http") ? route.abort() : route.continue()));
    await visitor.ask("kept = 7\n:set strategy normal");
    await visitor.enter(ENDLESS);
    await visitor.button("Stop").click();
    expect(await visitor.firstLine(":as nat kept")).toBe("7");
    await expect(visitor.choice("Strategy")).toHaveValue("normal");
    await visitor.ask(":to reductions (λx.x) y");
    await expect(visitor.log.getByRole("figure")).toBeVisible();
    await visitor.share();
  });
});
