// A short visit in Firefox. Playwright needs a Firefox of its own, so Puppeteer drives the installed one.

import { expect, test } from "@playwright/test";
import { launch, type Page } from "puppeteer-core";
import { browserPath, serveSite } from "./machine";
import { ENDLESS } from "./visitor";

const [INPUT, EDITOR] = ['[aria-label="Input"]', '[aria-label="Definitions"]'];

function textOf(page: Page, selector: string) {
  return expect.poll(() => page.evaluate((selector) => document.querySelector(selector)?.textContent, selector));
}

async function type(page: Page, box: string, text: string) {
  await page.bringToFront();
  await (await page.waitForSelector(box, { timeout: 0 }))?.click();
  await page.keyboard.type(text);
}

test("in Firefox: the stepper, Stop, two tabs, a link, and no network", async () => {
  const site = await serveSite();
  const executablePath = browserPath("FIREFOX", "firefox-esr", "firefox");
  const browser = await launch({ browser: "firefox", executablePath, timeout: 0 });
  const faults: unknown[] = [];
  const visit = async (address: string, context = browser.defaultBrowserContext()) => {
    const page = (await context.newPage()).on("pageerror", (fault) => void faults.push(fault));
    await page.setViewport({ width: 1280, height: 800 });
    await page.goto(address, { timeout: 0 });
    return page;
  };
  try {
    const page = await visit(site.address);
    await (await page.waitForSelector(".suggestion", { timeout: 0 }))?.click();
    await (await page.waitForSelector(".redex .redex"))?.click();
    await textOf(page, "#term").toBe("(λx.x x) z");

    await type(page, EDITOR, "one = 1");
    await type(page, INPUT, `two = succ one\n${ENDLESS}\n`);
    await textOf(page, "#progress").toContain("steps");
    await page.click("#stop");
    await textOf(page, "#log").toContain("stopped");

    const other = await visit(site.address);
    await textOf(other, EDITOR).toBe("one = 1");
    await type(other, EDITOR, "0");
    await textOf(page, EDITOR).toBe("one = 10");
    await type(page, INPUT, ":as nat mul two two\n");
    await textOf(page, ".entry:last-child .answer").toBe("121\n");

    await page.click("#share");
    await textOf(page, "#log").toContain("the link is copied");
    const friend = await visit(await page.evaluate(() => location.href), await browser.createBrowserContext());
    await textOf(friend, ".answer").toBe("121\n");

    await page.evaluate(() => navigator.serviceWorker.ready.then(() => {}));
    site.close();
    const offline = await visit(site.address);
    await type(offline, INPUT, ":as nat two\n");
    await textOf(offline, ".answer").toBe("11\n");
    expect(faults).toEqual([]);
  } finally {
    site.close();
    await browser.close();
  }
});
