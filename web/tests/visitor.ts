// The page as a visitor has it: by roles and names only.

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

  async open(address = "./") {
    await this.page.goto(address);
    await expect(this.input).toBeVisible();
    await this.idle();
  }

  async idle() {
    await expect(this.log).toHaveAttribute("aria-busy", "false");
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

  async share() {
    await this.button("Share").click();
    await expect(this.page).toHaveURL(/#v1\./);
    return this.page.url();
  }
}

/** Every test also checks that the page throws nothing, opens no dialog and asks no other host. */
export const test = base.extend<{ visitor: Visitor }>({
  visitor: async ({ page, baseURL }, use) => {
    const faults: string[] = [];
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("dialog", (dialog) => faults.push(`dialog: ${dialog.message()}`));
    page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
    page.on("request", (request) => {
      if (!request.url().startsWith(`${baseURL}`) && !/^(data|blob):/.test(request.url())) faults.push(request.url());
    });
    const visitor = new Visitor(page);
    await visitor.open();
    await use(visitor);
    expect(faults).toEqual([]);
  },
});

export { expect };

/** A link's fragment, made as a script would make it. */
export const fragment = (json: string) => `#v1.${deflateSync(json).toString("base64url")}`;

/** It counts through 50 bits: for days, in constant space, and without repeating itself. */
export const ENDLESS = String.raw`:observe let count bits = bits u (\b rest -> b (cons false (count rest)) (cons true rest)); go bits = all id bits u (go (count bits)) in go (replicate 50 false)`;
