// What the tests need of the machine: its browsers, the built site, and a server that can be taken away.

import { existsSync, readdirSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { delimiter, extname, join } from "node:path";
import { gzipSync } from "node:zlib";

const TYPES: Record<string, string> = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css" };

/** The variable names a browser that is not on the path. */
export function browserPath(variable: string, ...names: string[]): string | undefined {
  const folders = process.env.PATH?.split(delimiter) ?? [];
  return process.env[variable] ?? names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
}

export function siteBytesWithGzip(): number {
  const files = readdirSync("dist", { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  return files.reduce((sum, file) => sum + gzipSync(readFileSync(join(file.parentPath, file.name))).length, 0);
}

/** It forbids the browser's own cache, and knows no type for `.wasm`. */
export async function serveSite() {
  const server = createServer(({ url = "/" }, response) => {
    const path = join("dist", url.endsWith("/") ? `${url}index.html` : url);
    const headers = { "content-type": TYPES[extname(path)] ?? "text/plain", "cache-control": "no-store" };
    if (existsSync(path)) response.writeHead(200, headers).end(readFileSync(path));
    else response.writeHead(404).end();
  });
  await new Promise<void>((listening) => server.listen(0, "127.0.0.1", listening));
  return {
    address: `http://127.0.0.1:${(server.address() as AddressInfo).port}/`,
    close: () => server.close().closeAllConnections(),
  };
}
