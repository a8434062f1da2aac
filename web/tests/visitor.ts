// The page as a visitor has it: by roles and names only.

import { readFileSync } from "node:fs";
import { deflateSync } from "node:zlib";
import { test as base, expect, type Page } from "@playwright/test";

export class Visitor {
  constructor(readonly page: Page) {}

  get input() {
    return this.page.getByRole("textbox", { name: "Input" });
  }

  get editor() {
    return this.page.getByRole("textbox", { name: "Definitions" });
  }

  get log() {
    return this.page.getByRole("log");
  }

  get stepper() {
    return this.page.getByRole("region", { name: "Stepper" });
  }

  button(name: string) {
    return this.page.getByRole("button", { name, exact: true });
  }

  choice(name: string) {
    return this.page.getByRole("combobox", { name });
  }

  /** Those that are not deleted. */
  get files() {
    return this.choice("File").locator("> option");
  }

  get openName() {
    return this.choice("File").locator("option:checked");
  }

  async goTo(name: string) {
    await this.choice("File").selectOption({ label: name });
  }

  async make(name: string, text: string) {
    await this.button("New").click();
    await this.page.keyboard.insertText(name);
    await this.page.keyboard.press("Enter");
    await this.write(text);
  }

  async openFiles(...files: [name: string, content: Buffer | string][]) {
    const [chooser] = await Promise.all([this.page.waitForEvent("filechooser"), this.button("Open").click()]);
    await chooser.setFiles(
      files.map(([name, content]) => ({ name, buffer: Buffer.from(content), mimeType: "text/plain" })),
    );
  }

  async download(label = "Download") {
    const [file] = await Promise.all([this.page.waitForEvent("download"), this.button(label).click()]);
    return { name: file.suggestedFilename(), bytes: readFileSync(await file.path()) };
  }

  async reload() {
    await this.page.reload();
    await expect(this.input).toBeVisible();
  }

  async open(address = "./") {
    await this.page.goto(address);
    await expect(this.input).toBeVisible();
    await this.idle();
  }

  async idle() {
    await expect(this.log).toHaveAttribute("aria-busy", "false");
  }

  /** Replaces the open file's text. The editor must select it too, or it may put its cursor back as it gets the focus. */
  async write(text: string) {
    await this.editor.press("Control+a");
    await this.editor.fill(text);
  }

  async enter(line: string) {
    await this.input.fill(line);
    await this.input.press("Enter");
  }

  /** All that the latest input led to. */
  async lastAnswer() {
    await this.idle();
    return (await this.log.locator(".entry").last().locator(".answer, .said").allTextContents()).join("");
  }

  async ask(line: string) {
    await this.enter(line);
    return this.lastAnswer();
  }

  async firstLine(line: string) {
    return (await this.ask(line)).split("\n")[0];
  }

  async share(label = "Share") {
    await this.button(label).click();
    await expect(this.page).toHaveURL(/#v2\./);
    return this.page.url();
  }
}

interface Fixtures {
  visitor: Visitor;
  /** Opens another tab of the same browser. */
  newTab(): Promise<Visitor>;
  /** Someone else, with a browser of their own. */
  friend: Visitor;
}

/** Checks that a page throws nothing, opens no dialog unasked and asks no other host. */
async function watching(pages: (watch: (page: Page) => Visitor) => Promise<void>, baseURL = "") {
  const faults: string[] = [];
  await pages((page) => {
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("dialog", (dialog) => dialog.type() === "alert" && faults.push(`dialog: ${dialog.message()}`));
    page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
    page.on("request", (request) => {
      if (!request.url().startsWith(baseURL) && !/^(data|blob):/.test(request.url())) faults.push(request.url());
    });
    return new Visitor(page);
  });
  expect(faults).toEqual([]);
}

async function arrived(visitor: Visitor) {
  await visitor.open();
  return visitor;
}

export const test = base.extend<Fixtures>({
  visitor: ({ page, baseURL }, use) => watching(async (watch) => use(await arrived(watch(page))), baseURL),
  newTab: ({ context, baseURL }, use) =>
    watching((watch) => use(async () => arrived(watch(await context.newPage()))), baseURL),
  friend: async ({ browser, baseURL }, use) => {
    const page = await browser.newPage();
    await watching(async (watch) => use(await arrived(watch(page))), baseURL);
    await page.close();
  },
});

export { expect };

/** A link's fragment, made as a script would make it. */
export const fragment = (json: string, version = 1) => `#v${version}.${deflateSync(json).toString("base64url")}`;

/** It counts through 50 bits: for days, in constant space, and without repeating itself. */
export const ENDLESS = String.raw`:observe let count bits = bits u (\b rest -> b (cons false (count rest)) (cons true rest)); go bits = all id bits u (go (count bits)) in go (replicate 50 false)`;
