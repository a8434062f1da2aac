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

test("with nothing chosen, a student's term has its two β redexes, and a book's spelling is read", async ({
  visitor,
}) => {
  await visitor.choice("Syntax").selectOption("auto");
  await visitor.ask(":step (λx.x x) ((λy.y) z)");
  await expect(visitor.stepper).toContainText("strategy normal");
  await expect(visitor.stepper.getByRole("button", { name: "Redex" })).toHaveCount(2);
  expect(await visitor.ask("(λxy.yx)ab")).toMatch(/read as textbook.*^b a$/ms);
});

test("the log marks the redex that was contracted, and ends in the panel's term", async ({ visitor, page }) => {
  await visitor.write("TWICE = λf.λx.f (f x)");
  await visitor.ask(":step TWICE ((λy.y) g) a");
  const lines = visitor.log.locator(".answer:visible");
  await expect(lines).toHaveText(["0 TWICE ((λy.y) g) a"]);
  await visitor.button("Redex ((λy.y) g)").click();
  await expect(page.locator("#term")).toHaveText("TWICE g a");
  await expect(lines).toHaveText(["0 TWICE ((λy.y) g) a", "1 β TWICE g a"]);
  await expect(lines.first().locator(".as-redex")).toHaveText("((λy.y) g)");
  await visitor.button("Forward").click();
  await expect(lines).toHaveText([/^0/, /^1/, /unfold/, /^2/]);
});

test("the panel follows a change of strategy or syntax", async ({ visitor, page }) => {
  await visitor.ask(":step (λx.y) ((λz.z) a)");
  await visitor.choice("Strategy").selectOption("applicative");
  await expect(page.locator(".redex.next")).toHaveText("((λz.z) a)");
  await visitor.choice("Syntax").selectOption("let");
  await expect(page.locator("#term")).toHaveText(String.raw`(\x -> y) ((\z -> z) a)`);
});

test("an η redex can be clicked, before the β redexes too", async ({ visitor, page }) => {
  await visitor.ask(":set eta on\n:step λx.(λy.y) (λz.f z) x");
  await visitor.button("Redex λx.(λy.y) (λz.f z) x").click();
  await expect(page.locator("#term")).toHaveText("(λy.y) (λz.f z)");
  await visitor.button("Forward").click();
  await visitor.button("Redex λz.f z").click();
  await expect(page.locator("#term")).toHaveText("f");
});

test("after running Y g for long, the panel still has its redex", async ({ visitor }) => {
  await visitor.write("Y = λf.(λx.f (x x)) (λx.f (x x))");
  await visitor.ask(":step Y g");
  await visitor.ask("r");
  await expect(visitor.stepper).toContainText("Step 10000");
  await visitor.stepper.getByRole("button", { name: "Redex" }).click();
  await expect(visitor.stepper).toContainText("Step 10001");
});
