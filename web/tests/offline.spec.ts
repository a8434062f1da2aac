import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { extname } from "node:path";
import { expect, test } from "@playwright/test";
import { ENDLESS, Visitor } from "./visitor";

const TYPES: Record<string, string> = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css" };

test("after one visit the page opens with its server gone", async ({ page }) => {
  const server = createServer(({ url = "/" }, response) => {
    const path = url.endsWith("/") ? `${url}index.html` : url;
    const headers = { "content-type": TYPES[extname(path)] ?? "text/plain", "cache-control": "no-store" };
    response.writeHead(200, headers).end(readFileSync(`dist${path}`));
  });
  await new Promise<void>((listening) => server.listen(0, "127.0.0.1", listening));
  const visitor = new Visitor(page);
  await visitor.open(`http://127.0.0.1:${(server.address() as AddressInfo).port}/`);
  await visitor.editor.fill("one = 1");
  await page.evaluate(() => navigator.serviceWorker.ready);
  server.close().closeAllConnections();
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
