import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { defineConfig } from "@playwright/test";

const PORT = 4179;

function chromium(): string | undefined {
  const folders = process.env.PATH?.split(delimiter) ?? [];
  return process.env.CHROMIUM ?? folders.map((folder) => join(folder, "chromium")).find(existsSync);
}

export default defineConfig({
  projects: ["tests", "bench"].map((name) => ({ name, testDir: name })),
  fullyParallel: true,
  forbidOnly: true,
  workers: 2,
  reporter: "dot",
  timeout: 90_000,
  expect: { timeout: 15_000 },
  // In a folder, as on a teacher's host.
  webServer: { command: `vite preview --port ${PORT} --strictPort --base /class/`, port: PORT },
  use: {
    actionTimeout: 15_000,
    baseURL: `http://127.0.0.1:${PORT}/class/`,
    launchOptions: {
      executablePath: chromium(),
      args: ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"],
    },
  },
});
