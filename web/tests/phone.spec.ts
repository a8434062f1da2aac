import { expect, test } from "./visitor";

test.use({ viewport: { width: 340, height: 640 }, hasTouch: true, isMobile: true });

test("nothing is wider than a phone", async ({ visitor, page }) => {
  await visitor.make(`${"long".repeat(20)}.lam`, "");
  await visitor.ask(`${"veryLongName".repeat(9)} = u`);
  await visitor.ask(`:trace ${"veryLongName".repeat(9)} (u u u)`);
  await visitor.ask(":to reductions (λx.x x x) ((λy.y) z)");
  await visitor.ask(":step u (u u) (u u u)");
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(340);
  await expect(visitor.input).toBeInViewport();
  await expect(visitor.button("Forward")).toBeInViewport();
});

test("there are keys for λ, for the last input and for undoing", async ({ visitor, page }) => {
  await visitor.button("λ").tap();
  await page.keyboard.type("x.x\n");
  await visitor.idle();
  await visitor.button("↑ Last input").tap();
  await expect(visitor.input).toHaveText("λx.x");
  await visitor.button("Lambda in the editor").tap();
  await expect(visitor.editor).toHaveText("λ");
  await visitor.button("Undo").tap();
  await expect(visitor.editor).not.toContainText("λ");
});

test("each control is large enough to tap", async ({ visitor, page }) => {
  await visitor.ask("a = u\n:step u u");
  for (const control of await page.locator("button:visible, select:visible").all()) {
    const { width = 0, height = 0 } = (await control.boundingBox()) ?? {};
    expect(Math.min(width, height), `${await control.textContent()}`).toBeGreaterThanOrEqual(44);
  }
});

test("a term that is cut looks cut", async ({ visitor, page }) => {
  await visitor.ask(":step u u");
  await expect(page.locator("#term")).not.toHaveClass(/cut-/);
  await visitor.ask(`:step u u${" name".repeat(60)}`);
  await expect(page.locator("#term")).toHaveClass(/cut-bottom/);
});
