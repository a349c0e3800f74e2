/** The server of `mcflow view`. It listens on loopback, and has nothing to give but the page and the files that it was given. */
import { once } from "node:events";
import { accessSync, constants, readdirSync, readFileSync, statSync } from "node:fs";
import { open } from "node:fs/promises";
import { createServer, type IncomingMessage, type Server, type ServerResponse } from "node:http";
import { basename, extname, join } from "node:path";
import { pipeline } from "node:stream/promises";
import { FlowError } from "../core/errors.js";
import { reasonOf } from "./files/reason.js";
import { inPackage } from "./package.js";

export const LOOPBACK = "127.0.0.1";

const TYPES: Record<string, string> = { ".html": "text/html", ".css": "text/css", ".js": "text/javascript" };

const HEADERS = {
  "Cache-Control": "no-store",
  "Content-Security-Policy":
    "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'; worker-src blob:; img-src data:; frame-ancestors 'none'",
  "Cross-Origin-Resource-Policy": "same-origin",
  "X-Content-Type-Options": "nosniff",
};

/** Serves the page, which opens `input` if there is one, over its grey `image`. Port 0 is any that is free. */
export async function servePage(port: number, input?: string, image?: string): Promise<Server> {
  const given = new Map(
    Object.entries({ input, image }).flatMap(([name, path]) => (path === undefined ? [] : [[name, path]])),
  );
  for (const path of given.values()) checkReadable(path);
  const page = readPage([...given.keys()]);
  const server = createServer((request, response) => {
    const path = request.url?.split("?")[0] ?? "";
    const name = path === "/" ? "/index.html" : path;
    const [file, asked] = [page.get(name), given.get(path.slice(1))];
    if (!isLocal(request)) answer(response, 403, `mcflow view answers only to ${LOOPBACK} and localhost`);
    else if (request.method !== "GET" && request.method !== "HEAD") answer(response, 405, "only GET is served");
    else if (file !== undefined) answer(response, 200, file, TYPES[extname(name)]);
    else if (asked !== undefined) void sendInput(response, asked);
    else answer(response, 404, "there is nothing here");
  });
  try {
    await once(server.listen(port, LOOPBACK), "listening");
  } catch (cause) {
    throw new FlowError(
      "INVALID_OPTION",
      `cannot listen on port ${port}: ${reasonOf(cause)}; \`port: 0\` takes any free one`,
      { cause },
    );
  }
  return server;
}

function checkReadable(path: string): void {
  try {
    if (!statSync(path).isFile()) throw new Error("the page opens one regular file, and this is none");
    accessSync(path, constants.R_OK);
  } catch (cause) {
    throw new FlowError("UNREADABLE_FILE", `cannot read ${path}: ${reasonOf(cause)}`, { cause });
  }
}

/** The page's files, by their addresses. No request names a path on the disk. */
function readPage(given: readonly string[]): Map<string, string> {
  try {
    const folder = inPackage("dist/page") as string;
    const page = new Map(readdirSync(folder).map((name) => [`/${name}`, readFileSync(join(folder, name), "utf8")]));
    const html = page.get("/index.html") as string;
    return page.set("/index.html", html.replace("<body>", `<body${given.map((name) => ` data-${name}`).join("")}>`));
  } catch (cause) {
    const remedy = 'reinstall mcflow, or run "npm run build" in a clone';
    throw new FlowError("UNREADABLE_FILE", `the page is missing; ${remedy}`, { cause });
  }
}

/** A site whose name was made to resolve to loopback would otherwise count as the page's origin, and could read the file. */
function isLocal({ headers }: IncomingMessage): boolean {
  return /^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/i.test(headers.host ?? "");
}

function answer(response: ServerResponse, status: number, text: string, type = "text/plain"): void {
  response.writeHead(status, { ...HEADERS, "Content-Type": `${type}; charset=utf-8` }).end(text);
}

async function sendInput(response: ServerResponse, path: string): Promise<void> {
  const name = encodeURIComponent(basename(path)).replace(/['()*]/g, (mark) => `%${mark.charCodeAt(0).toString(16)}`);
  try {
    const file = await open(path);
    response.writeHead(200, {
      ...HEADERS,
      "Content-Type": "application/octet-stream",
      "Content-Disposition": `attachment; filename*=UTF-8''${name}`,
    });
    await pipeline(file.createReadStream(), response);
  } catch (error) {
    if (response.headersSent) response.destroy();
    else answer(response, 404, `cannot read ${basename(path)}: ${reasonOf(error)}`);
  }
}
