// Builds src/offline.ts as the service worker, with the list of the site's files in it.

import { createHash } from "node:crypto";
import type { Plugin } from "vite";

const SCRIPT = "offline.js";

export function offline(): Plugin {
  return {
    name: "offline",
    apply: "build",
    enforce: "post",
    buildStart(): void {
      this.emitFile({ type: "chunk", id: "src/offline.ts", fileName: SCRIPT });
    },
    generateBundle(_, bundle): void {
      const { [SCRIPT]: script, ...others } = bundle;
      if (script?.type !== "chunk" || script.imports.length > 0) this.error("the service worker must stand alone");
      const files = Object.entries(others).map(([url, file]) => {
        // An asset's name changes with its content, so it may come from the browser's cache.
        const hash = createHash("sha256").update(file.type === "chunk" ? file.code : file.source);
        return { url, revision: url.startsWith("assets/") ? null : hash.digest("hex") };
      });
      script.code = `const SITE_FILES=${JSON.stringify(files)};${script.code}`;
    },
  };
}
