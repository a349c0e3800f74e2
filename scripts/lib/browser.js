// Chromium, for the checks of the page and of bundles.
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { chromium } from "playwright-core";
import { which } from "./shell.js";

const TYPES = { ".html": "text/html", ".css": "text/css", ".js": "text/javascript" };

export function findChromium() {
  return process.env.MCFLOW_CHROMIUM || ["chromium", "chromium-browser", "google-chrome"].map(which).find(Boolean);
}

/** WebGL is done in software, so no GPU is needed. */
export function launchChromium() {
  const args = ["--use-angle=swiftshader", "--enable-unsafe-swiftshader", "--disable-quic"];
  return chromium.launch({ executablePath: findChromium(), args });
}

/** Serves a folder on loopback as any static host would, with no special headers. */
export async function serveFolder(folder) {
  const files = readdirSync(folder, { recursive: true }).filter((file) => extname(file) in TYPES);
  const server = createServer(({ url }, response) => {
    const file = files.find((name) => `/${name}` === (url === "/" ? "/index.html" : url));
    if (file) response.writeHead(200, { "Content-Type": `${TYPES[extname(file)]}; charset=utf-8` });
    else response.writeHead(404);
    response.end(file && readFileSync(join(folder, file)));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return { origin: `http://127.0.0.1:${server.address().port}`, close: () => server.close().closeAllConnections() };
}
