import { defineConfig } from "vite";

export default defineConfig({
  // So that the site works from any folder of any host.
  base: "./",
  build: { chunkSizeWarningLimit: 1000 },
  worker: { format: "es" },
  preview: { host: "127.0.0.1" },
});
