import { defineConfig } from "@playwright/test";
import { browserPath } from "./tests/machine";

const PORT = 4179;

export default defineConfig({
  projects: ["tests", "bench"].map((name) => ({ name, testDir: name })),
  fullyParallel: true,
  forbidOnly: true,
  workers: 2,
  reporter: "dot",
  // These only end a test that hangs. A slow machine must not meet them.
  timeout: 300_000,
  expect: { timeout: 60_000 },
  webServer: {
    // In a folder, as on a teacher's host. Vite allows one server for each mode, and `serve` may be running.
    command: `vite preview --mode tests --port ${PORT} --strictPort --base /class/`,
    port: PORT,
    // A killed server would leave its lock in the way of the next run.
    gracefulShutdown: { signal: "SIGTERM", timeout: 5_000 },
  },
  use: {
    actionTimeout: 60_000,
    baseURL: `http://127.0.0.1:${PORT}/class/`,
    launchOptions: {
      executablePath: browserPath("CHROMIUM", "chromium"),
      args: ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"],
    },
  },
});
