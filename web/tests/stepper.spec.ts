import { expect, test } from "./visitor";

test.beforeEach(async ({ visitor }) => {
  await visitor.choice("Syntax").selectOption("textbook");
});

test("any redex can be clicked, and the diagram follows", async ({ visitor, page }) => {
  await visitor.ask(":step (λx.x x) ((λy.y) a)");
  const [term, diagram] = [page.locator("#term"), visitor.stepper.getByRole("img")];
  const first = await diagram.getAttribute("src");
  await expect(visitor.stepper.getByRole("button", { name: "Redex" })).toHaveCount(2);
  await visitor.button("Redex ((λy.y) a)").click();
  await expect(term).toHaveText("(λx.x x) a");
  await expect(diagram).not.toHaveAttribute("src", `${first}`);
  await visitor.button("Back").click();
  await expect(diagram).toHaveAttribute("src", `${first}`);
  await visitor.button("Forward").click();
  await expect(term).toHaveText("(λy.y) a ((λy.y) a)");
  await visitor.button("Play").click();
  await expect(term).toHaveText("a a");
  await expect(visitor.button("Forward")).toBeDisabled();
  await visitor.button("Close").click();
  await expect(visitor.stepper).toBeHidden();
  await expect(visitor.input).toBeFocused();
});

test("the keyboard alone is enough", async ({ visitor, page }) => {
  await visitor.ask(":step (λx.x x) ((λy.y) ((λz.z) a))");
  const term = page.locator("#term");
  await page.keyboard.press("Shift+Tab");
  await page.keyboard.press("Enter");
  await expect(term).toHaveText("(λx.x x) ((λy.y) a)");
  await page.keyboard.press("Enter");
  await expect(term).toHaveText("(λy.y) a ((λy.y) a)");
  await visitor.enter("b");
  await expect(term).toHaveText("(λx.x x) ((λy.y) a)");
  await page.keyboard.press("Escape");
  await expect(visitor.stepper).toBeHidden();
});

test("a term without a value plays until it is paused", async ({ visitor }) => {
  await visitor.ask(":step (λx.x x) (λx.x x)");
  await visitor.button("Play").click();
  await expect(visitor.stepper).toContainText(/Step [2-9]/);
  await visitor.button("Pause").click();
  await expect(visitor.button("Play")).toBeEnabled();
});

test("Lambada's own terms are stepped by their combinators", async ({ visitor, page }) => {
  await visitor.choice("Syntax").selectOption("auto");
  await visitor.ask(":step u (u u)");
  await visitor.button("Redex (u u)").click();
  await expect(page.locator("#term")).toHaveText("u (u s k)");
});

test("a click on an underline contracts its redex", async ({ visitor, page }) => {
  await visitor.ask(":step (λx.x x) ((λy.y) a)");
  const { x = 0, y = 0, width = 0, height = 0 } = (await page.locator(".redex .redex").boundingBox()) ?? {};
  await page.mouse.click(x + width / 2, y + height - 1);
  await expect(page.locator("#term")).toHaveText("(λx.x x) a");
});

test("a reduction graph is a picture, and a click on a term steps from there", async ({ visitor, page }) => {
  await visitor.ask(":to reductions (λx.x x) ((λy.y) z)");
  await expect(visitor.log.getByRole("button", { name: "Step from" })).toHaveCount(6);
  await visitor.button("Step from (λx.x x) z").click();
  await expect(page.locator("#term")).toHaveText("(λx.x x) z");
  await visitor.ask(":to reductions (λx.x x x x) ((λy.y y) ((λz.z) a))");
  await expect(visitor.log.getByRole("figure").last()).toContainText("Cut at 200 terms");
});
