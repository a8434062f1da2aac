import { expect, test } from "./visitor";

test("a long trace comes a page at a time, and can be stepped from there", async ({ visitor, page }) => {
  await visitor.button(":trace fac 2").click();
  expect(await visitor.lastAnswer()).toMatch(/^13 +mul +2$/m);
  await expect(visitor.button("More")).toBeHidden();
  await visitor.ask(":trace fac 30");
  const lines = visitor.log.locator(".entry").last().locator(".step");
  await expect(visitor.log.locator(".echo").last()).toBeInViewport();
  await expect(visitor.stepper).toBeHidden();
  for (const goOn of [() => page.keyboard.press("Enter"), () => visitor.button("More").click()]) {
    const before = await lines.count();
    await goOn();
    await visitor.idle();
    await expect(lines.nth(before)).toHaveText(new RegExp(`^${before} `));
  }
  const shown = await lines.count();
  await visitor.button("Step from here").click();
  await expect(visitor.stepper).toContainText(`Step ${shown} · strategy need`);
});

test("by need, a call can be clicked or stepped over", async ({ visitor, page }) => {
  await visitor.ask("fac n = if (isZero n) 1 (mul n (fac (sub n 1)))\n:step add (fac 3) (fac 2)");
  await visitor.button("Over").click();
  await expect(page.locator("#term")).toHaveText("add 6 (fac 2)");
  await visitor.stepper.getByRole("button", { name: "Redex" }).click();
  await expect(page.locator("#term")).toContainText("isZero 2");
});

test("a tree of calls folds", async ({ visitor }) => {
  await visitor.button(":calls fib 4").click();
  const calls = visitor.log.locator(".call:visible");
  await expect(calls).toHaveCount(9);
  await visitor.log.getByText("fib 3 = 2").click();
  await expect(calls).toHaveText(["fib 4 = 3", "fib 3 = 2", "fib 2 = 1", "fib 1 = 1", "fib 0 = 0"]);
});

test("a failure is marked in the editor until it is mended", async ({ visitor }) => {
  await visitor.button("mean [1, 2, 6]").click();
  await expect(visitor.editor.locator(".cm-lintRange")).toHaveText(["(length (head xs))"]);
  await visitor.write("mean xs = div (sum xs) (length xs)");
  await expect(visitor.editor.locator(".cm-lintRange")).toHaveCount(0);
  expect(await visitor.firstLine("mean [1, 2, 6]")).toBe("3");
});
