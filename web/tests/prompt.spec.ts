import { readFileSync } from "node:fs";
import type { Page } from "@playwright/test";
import { ENDLESS, expect, test } from "./visitor";

test("a first visit says what this is, and each thing to try works", async ({ visitor, page }) => {
  await expect(page.getByText("Explore the untyped lambda calculus")).toBeVisible();
  await expect(visitor.input).toBeFocused();
  await visitor.choice("Syntax").selectOption("linear");
  const suggestions = await page.locator(".suggestion").all();
  expect(suggestions.length).toBeGreaterThan(3);
  for (const suggestion of suggestions) {
    await suggestion.click();
    expect(await visitor.lastAnswer()).not.toMatch(/error|warning/);
  }
  await expect(visitor.log).toContainText("16 names");
  await expect(visitor.log.getByRole("img")).toBeVisible();
  await expect(visitor.choice("Syntax")).toHaveValue("linear");
});

test("the choices are the settings, both ways", async ({ visitor, page }) => {
  await visitor.choice("Syntax").selectOption("textbook");
  await visitor.choice("Strategy").selectOption("applicative");
  await page.getByRole("checkbox", { name: "Trace" }).check();
  expect(await visitor.ask("(λx.y) ((λz.z) a)")).toContain("1   β      (λx.y) a");
  await visitor.ask(":set trace off\n:set strategy normal");
  await expect(page.getByRole("checkbox", { name: "Trace" })).not.toBeChecked();
  await expect(visitor.choice("Strategy")).toHaveValue("normal");
});

test("the prompt recalls, completes, and waits for the end of an input", async ({ visitor, page }) => {
  await visitor.ask("quadruple n = mul 4 n");
  await page.keyboard.type("quadr");
  await page.keyboard.press("Tab");
  await page.keyboard.type(" (add 1");
  await page.keyboard.press("Enter");
  await page.keyboard.type("2)");
  await page.keyboard.press("Enter");
  expect(await visitor.lastAnswer()).toMatch(/^12\n/);
  await page.keyboard.press("ArrowUp");
  await expect(visitor.input).toContainText("quadruple (add 1");
  await page.keyboard.press("Control+c");
  await page.keyboard.type(":st");
  await page.keyboard.press("Control+Space");
  await expect(page.getByRole("option", { name: ":step" })).toBeVisible();
});

test("Tab leaves a text box where there is nothing to complete", async ({ visitor, page }) => {
  await visitor.editor.focus();
  await page.keyboard.press("Shift+Tab");
  await expect(visitor.button("Set as exercise")).toBeFocused();
  await visitor.input.focus();
  await page.keyboard.press("Tab");
  await expect(visitor.input).not.toBeFocused();
});

test("Stop ends a run, and every definition and setting stays", async ({ visitor, page }) => {
  await visitor.write("one = 1");
  await visitor.ask("two = succ one\n:set strategy normal\n:export kept.lin (u u)");
  await visitor.write("one = 10");
  await visitor.enter(`three = succ two\n${ENDLESS}\nlate = 1`);
  await expect(page.getByText(/steps · .* memory/)).toBeVisible();
  await visitor.enter("four = succ three");
  await expect(page.getByText("waiting: four = succ three")).toBeVisible();
  await visitor.button("Stop").click();
  await expect(visitor.log).toContainText("stopped");
  expect(await visitor.firstLine(":as (list nat) [one, two, three, four]")).toBe("[10, 11, 12, 13]");
  expect(await visitor.ask(":info late")).toContain("error");
  expect(await visitor.firstLine(":set strategy")).toBe("normal");
  expect(await visitor.ask(":load kept.lin")).not.toContain("error");
  await visitor.enter(ENDLESS);
  await page.keyboard.press("Control+c");
  expect(await visitor.lastAnswer()).toContain("stopped");
});

/** Crashes each worker in its next question of one kind. */
async function crashIn(page: Page, kind: "input" | "check") {
  await expect.poll(() => page.workers().length).toBe(2);
  for (const worker of page.workers()) {
    await worker.evaluate((kind) => {
      const answer = self.onmessage;
      self.onmessage = (event) => {
        const { action, question } = event.data.request ?? {};
        if ((action ?? question)?.kind === kind) {
          performance.now = () => {
            throw new Error("out of order");
          };
        }
        return answer?.call(self, event);
      };
    }, kind);
  }
}

test("a crash of the worker loses neither the text nor a definition", async ({ visitor, page }) => {
  await visitor.ask("two = 2");
  await crashIn(page, "input");
  await visitor.write("one = 1");
  expect(await visitor.ask("succ two")).toContain("out of order");
  expect(await visitor.firstLine("add one two")).toBe("3");
  await expect(visitor.editor).toHaveText("one = 1");
});

test("a crash while the editor's text is checked goes unseen, and loses nothing", async ({ visitor, page }) => {
  await visitor.ask("two = 2");
  await crashIn(page, "check");
  await visitor.write("one = 1");
  await expect.poll(() => page.workers().length).toBe(1);
  expect(await visitor.firstLine("add one two")).toBe("3");
  await expect(visitor.log).not.toContainText("out of order");
});

test("typed definitions outlive a reload, and can be moved into the file", async ({ visitor, page }) => {
  await visitor.write("one = 1");
  await visitor.ask("two = 0\ntwo = succ one\ngone = 1\n:undef gone\ndata Light = Off | On");
  await visitor.ask("add two two");
  await visitor.reload();
  expect(await visitor.firstLine("add it two")).toBe("6");
  await expect(page.getByText("At the prompt:")).toHaveText("At the prompt: two, Light, Off, On");
  await visitor.button("Move into the file").click();
  expect(`${(await visitor.download()).bytes}`).toBe("one = 1\ntwo = succ one\ndata Light = Off | On\n");
  await expect(page.getByText("At the prompt:")).toBeHidden();
  await visitor.ask("add 1 2\nthree = it");
  await Promise.all([page.waitForEvent("download"), visitor.button("Save in a new file").click()]);
  await visitor.goTo("typed.lam");
  expect(await visitor.firstLine("three")).toBe("3");
});

test("a typed definition hides the file's through an edit, and says so", async ({ visitor }) => {
  await visitor.write("n = 1");
  expect(await visitor.ask("n = 5")).toContain("hides the one in definitions");
  await visitor.write("n = 1\nm = 2");
  expect(await visitor.firstLine("n")).toBe("5");
  await visitor.write("n = 3");
  expect(await visitor.ask("n")).toContain("hides the one in definitions");
  await visitor.ask(":undef n");
  expect(await visitor.firstLine("n")).toBe("3");
});

test("hundreds of definitions can be pasted at the prompt", async ({ visitor }) => {
  await visitor.ask(Array.from({ length: 300 }, (_, at) => `name${at} = ${at}`).join("\n"));
  await visitor.reload();
  expect(await visitor.firstLine(":as nat add name1 name299")).toBe("300");
});

test("the log can be cleared", async ({ visitor }) => {
  await visitor.ask("add 1 1");
  await visitor.button("Clear").click();
  await expect(visitor.log).toBeEmpty();
  expect(await visitor.firstLine("it")).toBe("2");
});

test("a runaway term, endless output and deep nesting each get a message", async ({ visitor }) => {
  await visitor.ask("kept = 7");
  expect(await visitor.ask(String.raw`(\x -> x x) (\x -> x x)`)).toContain("loop");
  expect(await visitor.ask(String.raw`:observe (\x -> x x x) (\x -> x x x)`)).toMatch(/memory|loop/);
  expect(await visitor.ask(":as nat (let up xs = xs 0 (\\h t -> h) 0 (\\p -> up (cons 1 xs)) in up [1])")).toContain(
    "memory",
  );
  expect((await visitor.ask(`:print (let text = append "many words\\n" text in text)`)).slice(-60)).toContain(
    "cut off",
  );
  expect(await visitor.firstLine(`${"succ (".repeat(500)}0${")".repeat(500)}`)).toBe("500");
  for (const [before, after] of [
    ["f (", ")"],
    ["[", "]"],
    ["let a = ", " in a"],
  ] as const) {
    const answer = await visitor.ask(`:nf ${before.repeat(30_000)}u${after.repeat(30_000)}`);
    expect(answer.slice(0, 2000)).toContain("nested too deeply");
  }
  expect(await visitor.firstLine("kept")).toBe("7");
});

test("names and strings are only ever text", async ({ visitor, page }) => {
  const hostile = "<img src=x onerror=alert(1)><script>alert(2)</script>";
  expect(await visitor.ask(`:print "${hostile}"`)).toBe(hostile);
  await visitor.write(`\`${hostile}\` = u`);
  expect(await visitor.ask(":browse img")).toContain(hostile);
  await visitor.ask(`:to tree \\\`${hostile}\` -> \`${hostile}\``);
  await expect(visitor.log.getByRole("img")).not.toHaveJSProperty("naturalWidth", 0);
  await visitor.ask(`:set strategy normal\n:step (\\x -> x) \`${hostile}\``);
  await expect(visitor.stepper).toContainText(hostile);
  await visitor.ask(`:undef \`${hostile}\`\n:to reductions (\\x -> x) \`${hostile}\``);
  await expect(visitor.log.getByRole("figure")).toContainText("<img src=x");
  await expect(page.locator("img[src=x], body script")).toHaveCount(0);
});

test(":export and :save download", async ({ visitor, page }) => {
  await visitor.ask("twice f x = f (f x)");
  for (const [input, name, content] of [
    [":save mine.lam", "mine.lam", "twice ="],
    [":export pictures/twice.svg twice", "twice.svg", "<svg"],
  ] as const) {
    const [file] = await Promise.all([page.waitForEvent("download"), visitor.ask(input)]);
    expect(file.suggestedFilename()).toBe(name);
    expect(readFileSync(await file.path(), "utf8")).toContain(content);
  }
});
