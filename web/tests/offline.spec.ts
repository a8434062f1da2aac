import { expect, test } from "@playwright/test";
import { serveSite, siteBytesWithGzip } from "./machine";
import { ENDLESS, Visitor } from "./visitor";

test("after one visit the page opens with its server gone", async ({ page }) => {
  const [site, visitor] = [await serveSite(), new Visitor(page)];
  await visitor.open(site.address);
  await visitor.write("one = 1");
  await page.evaluate(() => navigator.serviceWorker.ready);
  site.close();
  await visitor.reload();
  await visitor.ask("two = succ one");
  await visitor.enter(ENDLESS);
  await visitor.button("Stop").click();
  expect(await visitor.firstLine("add one two")).toBe("3");
  const [notices] = await Promise.all([
    page.waitForEvent("popup"),
    page.getByRole("link", { name: "Licences" }).click(),
  ]);
  for (const part of ["@codemirror/view", "workbox-precaching", "nom ", "Permission is hereby granted"]) {
    await expect(notices.locator("body")).toContainText(part);
  }
});

test("the whole site is under 1.5 MiB with gzip", () => {
  expect(siteBytesWithGzip()).toBeLessThan(1.5 * 2 ** 20);
});
