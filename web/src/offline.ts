// The service worker, which keeps the site so that it opens with no network.

import { cleanupOutdatedCaches, matchPrecache, precacheAndRoute } from "workbox-precaching";

/** As much of a service worker's scope as is used here: its types cannot be mixed with those of a page. */
declare const self: {
  skipWaiting(): Promise<void>;
  clients: { claim(): Promise<void> };
  addEventListener(type: "activate", listener: () => void): void;
  addEventListener(
    type: "fetch",
    listener: (event: { request: Request; respondWith(r: Promise<Response>): void }) => void,
  ): void;
};

/** The build puts the list here. */
declare const SITE_FILES: { url: string; revision: string | null }[];

const MILLISECONDS_FOR_THE_SERVER = 3000;

/** The server is asked first, so that a visit gets the newest release, which opens the newest links. */
async function page(request: Request): Promise<Response> {
  const patience = new Promise<undefined>((giveUp) => setTimeout(giveUp, MILLISECONDS_FOR_THE_SERVER));
  const fetching = fetch(request);
  const fresh = await Promise.race([fetching.catch(() => undefined), patience]);
  return fresh && fresh.status < 400 ? fresh : ((await matchPrecache("index.html")) ?? fetching);
}

self.addEventListener("fetch", (event) => {
  const path = new URL(event.request.url).pathname.replace(/index\.html$/, "");
  const isPage = event.request.mode === "navigate" && path === new URL(".", location.href).pathname;
  if (isPage) event.respondWith(page(event.request));
});
precacheAndRoute(SITE_FILES, { directoryIndex: "" });
cleanupOutdatedCaches();
// An open page has all that it needs, so a new release may replace the old files under it.
void self.skipWaiting();
self.addEventListener("activate", () => void self.clients.claim());
