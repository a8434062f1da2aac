// Writes licences.txt: the notices of the npm packages and the crates that the site is made of.

import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Plugin } from "vite";

interface Part {
  title: string;
  licence: string;
  folder: string;
}

function packages(): Part[] {
  const lock: { packages: Record<string, { version: string; license: string; dev?: boolean }> } = JSON.parse(
    readFileSync("package-lock.json", "utf8"),
  );
  const bundled = Object.entries(lock.packages).filter(([folder, { dev }]) => folder !== "" && !dev);
  return bundled.map(([folder, { version, license }]) => {
    return { title: `${folder.split("node_modules/").at(-1)} ${version}`, licence: license, folder };
  });
}

function crates(): Part[] {
  const cargo = (words: string): string =>
    execFileSync("cargo", [...words.split(" "), "--locked"], { encoding: "utf8", maxBuffer: 1 << 26 });
  const target = "wasm32-unknown-unknown";
  const tree = cargo(`tree --package lambada-web --target ${target} --edges normal,no-proc-macro --prefix none`);
  const linked = new Set(tree.split("\n").map((line) => line.split(" ", 2).join(" ")));
  const all: { name: string; version: string; license: string; source: string | null; manifest_path: string }[] =
    JSON.parse(cargo(`metadata --format-version 1 --filter-platform ${target}`)).packages;
  return all
    .filter(({ name, version, source }) => source !== null && linked.has(`${name} v${version}`))
    .map((one) => ({ title: `${one.name} ${one.version}`, licence: one.license, folder: dirname(one.manifest_path) }));
}

function notices(parts: Part[]): string {
  const users = new Map<string, string[]>();
  for (const { title, licence, folder } of parts) {
    const names = readdirSync(folder).filter((name) => /^(licen[cs]e|copying|copyright|notice|unlicense)/i.test(name));
    const texts = names.map((name) => readFileSync(join(folder, name), "utf8").trim());
    for (const text of texts.length > 0 ? texts : [`Its licence is ${licence}. It comes with no notice.`]) {
      users.set(text, [...(users.get(text) ?? []), `${title} (${licence})`]);
    }
  }
  const start =
    "The playground is built with the Rust standard library (MIT OR Apache-2.0, copyright the Rust Project\n" +
    "Developers), and with the parts below. Each notice follows the names of the parts that it comes with.";
  const sections = [...users].map(([text, titles]) => `${"=".repeat(79)}\n${titles.join("\n")}\n\n${text}`);
  return `${[start, ...sections].join("\n\n")}\n`;
}

export function licences(): Plugin {
  return {
    name: "licences",
    apply: "build",
    generateBundle(): void {
      // The mark tells a browser the encoding, where the server does not.
      this.emitFile({
        type: "asset",
        fileName: "licences.txt",
        source: `\ufeff${notices([...packages(), ...crates()])}`,
      });
    },
  };
}
