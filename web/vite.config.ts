import { defineConfig } from "vite";
import { licences } from "./plugins/licences.ts";
import { offline } from "./plugins/offline.ts";

export default defineConfig({
  // So that the site works from any folder of any host.
  base: "./",
  build: { chunkSizeWarningLimit: 1000 },
  plugins: [licences(), offline()],
  preview: { host: "127.0.0.1" },
});
