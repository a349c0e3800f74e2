import { once } from "node:events";
import type { AddressInfo } from "node:net";
import { type Command, InvalidArgumentError } from "commander";
import { parseNumber } from "../commands/options/text.js";
import { FlowError } from "../core/errors.js";
import { forFlag } from "./flags.js";
import { interruption } from "./interruption.js";
import { note, print } from "./terminal.js";

const USUAL_PORT = 7420;

export function addView(program: Command): void {
  program
    .command("view")
    .description("serve a page that smooths and flows a file in the browser, and shows it before and after")
    .argument("[input]", "the file to open first")
    .option("--image <file>", "the scan's grey image, to show under the labels")
    .option(
      "--port <number>",
      `0 takes any free one (default: ${USUAL_PORT}, or any if that is taken)`,
      forFlag(parsePort),
    )
    .action(view);
}

function parsePort(text: string): number {
  const port = parseNumber(text);
  if (Number.isInteger(port) && port >= 0 && port <= 65535) return port;
  throw new InvalidArgumentError("It must be a whole number from 0 to 65535.");
}

async function view(input: string | undefined, { port, image }: { port?: number; image?: string }): Promise<void> {
  if (image !== undefined && input === undefined)
    throw new FlowError("INVALID_OPTION", "`image` is shown under labels; name their file too");
  const { LOOPBACK, servePage } = await import("../node/view.js");
  const server = await servePage(port ?? USUAL_PORT, input, image).catch((error) => {
    if (port === undefined && error.cause?.code === "EADDRINUSE") return servePage(0, input, image);
    throw error;
  });
  const stopped = once(interruption(), "abort");
  print(`http://${LOOPBACK}:${(server.address() as AddressInfo).port}/`);
  note("Open this address in a browser. Ctrl-C stops the server.");
  await stopped;
  server.close().closeAllConnections();
}
