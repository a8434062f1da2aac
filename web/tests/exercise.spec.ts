import { readFileSync } from "node:fs";
import { expect, test, type Visitor } from "./visitor";

const homework = (name: string) => readFileSync(`../examples/homework/${name}`, "utf8");
const marksOf = (student: Visitor) => student.page.getByRole("region", { name: "Marks" });

test("a student's copy of an exercise is marked as they work, and handed in", async ({ visitor, friend }) => {
  await visitor.openFiles(["week1.lc", homework("exercise.lc")]);
  await expect(visitor.openName).toHaveText("week1.lc");
  const address = await visitor.share("Set as exercise");
  await expect(visitor.log).toContainText("this text earns 0 of 5 points");
  await friend.open(address);
  const marks = marksOf(friend);
  await expect(marks).toContainText("0 of 5 points");
  await friend.write(homework("handed-in/hasty.lc"));
  const rows = [/not_true0 of 2.*each step/s, /even_zero1 of 1/, /even_one1 of 1/, /even_two0 of 1.*gives FALSE/];
  await expect(marks.getByRole("listitem")).toHaveText(rows);
  await friend.button("not_true").click();
  expect(await friend.page.evaluate(() => `${getSelection()}`)).toBe("=*>");

  // The link leads back to the same copy, and the student's own settings have no bearing.
  await friend.ask(":set max-steps 1");
  await friend.goTo("definitions");
  await expect(marks).toBeHidden();
  await friend.page.goto(address);
  await expect(marks).toContainText("2 of 5 points");
  await friend.write(homework("handed-in/complete.lc"));
  await expect(marks).toContainText("5 of 5 points");
  const { name, bytes } = await friend.download();
  expect([name, `${bytes}`]).toEqual(["week1.lc", homework("handed-in/complete.lc")]);
});

test("an exercise brings its imports, and a loop costs one task", async ({ visitor, friend }) => {
  await visitor.make("given.lam", "two = 2");
  await visitor.make("task.lam", '#import "given.lam"\na = blank\nb = blank\nassert a == two\nassert b == two');
  await friend.open(await visitor.share("Set as exercise"));
  await friend.write("a = 2\nb = let up n = up (succ n) in up 0");
  await expect(marksOf(friend)).toContainText("1 of 2 points");
});

test("a file with no task gets no link", async ({ visitor, page }) => {
  await visitor.write("a = 1");
  await visitor.button("Set as exercise").click();
  await expect(visitor.log).toContainText("error: this file is no exercise");
  await expect(page).not.toHaveURL(/#/);
});

test("the examples have an exercise", async ({ visitor }) => {
  await visitor.choice("Example").selectOption("homework/exercise.lc");
  await expect(marksOf(visitor)).toContainText("0 of 5 points");
});
