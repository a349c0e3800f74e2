// An HTTP service that evolves fields without blocking its event loop.
//
//   PORT=8080 node examples/server.js
//   POST /evolve?shape=128,128&time=50[&spacing=1,1][&tolerance=0.01][&keepVolume=total]
//
// The body and the answer are fields as little-endian float32 values, row-major and negative inside.
import { createServer } from "node:http";
import { configurePool, evolve, FlowError } from "mcflow";

const { HOST = "127.0.0.1", PORT = "8080", MAX_QUEUE = "32", TIMEOUT_MS = "60000" } = process.env;
const MAX_BODY = 64 * 2 ** 20;
const MAX_MEMORY = 2 ** 30;

const numbers = (text) => text.split(",").map(Number);

/** Only these come from the client. Passing a query on whole would let it name files, through `checkpoint`. */
const parameters = new Map([
  ["shape", numbers],
  ["spacing", numbers],
  ["time", Number],
  ["tolerance", Number],
  ["keepVolume", String],
]);

class Refusal extends Error {
  constructor(status, code, message) {
    super(message);
    Object.assign(this, { status, code });
  }
}

function parametersOf(query) {
  const entries = [...new URLSearchParams(query)].map(([name, text]) => {
    if (!parameters.has(name)) throw new Refusal(400, "UNKNOWN_OPTION", `unknown parameter ${name}`);
    return [name, parameters.get(name)(text)];
  });
  return Object.fromEntries(entries);
}

async function floatsOf(request) {
  const length = Number(request.headers["content-length"]);
  if (Number.isNaN(length)) throw new Refusal(411, "LENGTH_REQUIRED", "the request needs a Content-Length");
  if (length > MAX_BODY) throw new Refusal(413, "LIMIT_EXCEEDED", `the body may have at most ${MAX_BODY} bytes`);
  if (length % 4 !== 0) throw new Refusal(400, "INVALID_GRID", "the body must be float32 values, of 4 bytes each");
  const bytes = new Uint8Array(length);
  let filled = 0;
  for await (const chunk of request) {
    bytes.set(chunk, filled);
    filled += chunk.length;
  }
  return new Float32Array(bytes.buffer);
}

async function answer(request, response, signal) {
  const [path, query] = request.url.split("?");
  if (request.method !== "POST" || path !== "/evolve") throw new Refusal(404, "NOT_FOUND", "POST to /evolve");
  const { shape, spacing, ...options } = parametersOf(query);
  const data = await floatsOf(request);
  const { field, ...summary } = await evolve({ data, shape, spacing }, { ...options, maxMemory: MAX_MEMORY, signal });
  const { time, steps, extinct, backend } = summary;
  response.writeHead(200, {
    "content-type": "application/octet-stream",
    "mcflow-result": JSON.stringify({ time, steps, extinct, backend }),
  });
  response.end(new Uint8Array(field.data.buffer, field.data.byteOffset, field.data.byteLength));
}

function refusalOf(error) {
  if (error instanceof Refusal) return error;
  if (error instanceof FlowError) {
    return new Refusal({ QUEUE_FULL: 503, LIMIT_EXCEEDED: 413 }[error.code] ?? 400, error.code, error.message);
  }
  if (error.name === "AbortError") return new Refusal(504, "TIMEOUT", `no result within ${TIMEOUT_MS} ms`);
  console.error(error);
  return new Refusal(500, "INTERNAL", "the job failed");
}

configurePool({ maxQueue: Number(MAX_QUEUE) });

const server = createServer(async (request, response) => {
  // A job ends when its time is up or its client has gone, and its core goes to the next.
  const job = new AbortController();
  const timer = setTimeout(() => job.abort(), Number(TIMEOUT_MS));
  response.on("close", () => job.abort());
  try {
    await answer(request, response, job.signal);
  } catch (error) {
    if (response.destroyed) return;
    const { status, code, message } = refusalOf(error);
    response.writeHead(status, { "content-type": "application/json", ...(status === 503 && { "retry-after": "1" }) });
    response.end(JSON.stringify({ code, message }));
  } finally {
    clearTimeout(timer);
  }
});

server.listen(Number(PORT), HOST, () => console.log(`listening on http://${HOST}:${server.address().port}`));
process.once("SIGTERM", () => server.close());
