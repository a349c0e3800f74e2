import { isIP } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import type { ConnectionOptions } from "bullmq";
import type { RedisOptions } from "ioredis";
import { FlowError, messageOf } from "../../core/errors.js";
import { importOptional } from "../package.js";

export const QUEUE_NAME = "mcflow";
/** A script may touch only keys of one slot of a cluster, and keys with the same part in braces share their slot. */
const CLUSTER_PREFIX = "{mcflow}";

const CONNECT_TIMEOUT_MS = 10_000;
const RECONNECT_MS = 500;
/** A server whose machine has died closes no connection. One that owes a reply for this long is made anew. */
const SILENCE_MS = 15_000;
/** How long a command that is about to exit waits for a server that may be away. */
const GRACE_MS = 2000;

export interface RedisLink {
  options: { connection: ConnectionOptions; prefix?: string };
  /** BullMQ closes only the connections that it has made itself. */
  close(): void;
}

/** A Redis server that was reached, and the means to speak to it and of it. */
export interface Server {
  bullmq: typeof import("bullmq");
  /** For a queue or a worker. */
  connect(): RedisLink;
  /** Its URL without user and password. */
  name: string;
  /** The message of an error, without the password. Old servers quote the commands that they do not know. */
  explain(error: unknown): string;
}

/** Loads BullMQ and tries the server once. Later connections to it are tried for ever, to outlast a restart. */
export async function reachRedis(url: string): Promise<Server> {
  const { name, options } = parseUrl(url);
  const explain = (error: unknown): string => {
    // A host with several addresses fails with an AggregateError, which has no message of its own.
    const message = messageOf(error instanceof AggregateError ? error.errors[0] : error);
    return options.password ? message.replaceAll(options.password, "***") : message;
  };
  const [bullmq, { Cluster, Redis }] = await Promise.all([
    importOptional<typeof import("bullmq")>("bullmq"),
    importOptional<typeof import("ioredis")>("ioredis"),
  ]).catch((error) => {
    if (error.code !== "ERR_MODULE_NOT_FOUND") throw error;
    const remedy = "install them beside mcflow with: npm install bullmq ioredis";
    throw new FlowError("QUEUE_UNAVAILABLE", `--redis needs the packages bullmq and ioredis; ${remedy}`);
  });

  const trial = new Redis({ ...options, retryStrategy: () => null, commandTimeout: CONNECT_TIMEOUT_MS });
  let isCluster: boolean;
  try {
    await new Promise((resolve, reject) => {
      trial.on("error", reject).ping().then(resolve, reject);
    });
    isCluster = /cluster_enabled:1/.test(await trial.info().catch(() => ""));
  } catch (error) {
    throw new FlowError("QUEUE_UNAVAILABLE", `cannot use Redis at ${name}: ${explain(error)}`);
  } finally {
    trial.disconnect();
  }
  const connection = {
    ...options,
    maxRetriesPerRequest: null,
    socketTimeout: SILENCE_MS,
    retryStrategy: () => RECONNECT_MS,
  };
  const connect = (): RedisLink => {
    if (!isCluster) return { options: { connection }, close() {} };
    const { host, port, retryStrategy, ...redisOptions } = connection;
    const cluster = new Cluster([{ host, port }], { redisOptions, clusterRetryStrategy: retryStrategy });
    return { options: { connection: cluster, prefix: CLUSTER_PREFIX }, close: () => cluster.disconnect() };
  };
  return { bullmq, connect, name, explain };
}

/** Tells of trouble with a server. An outage gives the same errors again and again, and each is told once. */
export class Trouble {
  private readonly told = new Set<string>();

  constructor(
    private readonly server: Server,
    private readonly onNote: (text: string) => void,
  ) {}

  readonly tell = (error: unknown): void => {
    const reason = this.server.explain(error);
    if (!this.told.has(reason)) this.onNote(`Redis at ${this.server.name}: ${reason}; trying again`);
    this.told.add(reason);
  };

  readonly clear = (): void => this.told.clear();
}

/** Whether some last work on the server succeeded in time. */
export function succeedsInTime(work: Promise<unknown>): Promise<boolean> {
  const outcome = work.then(
    () => true,
    () => false,
  );
  return Promise.race([outcome, sleep(GRACE_MS, false, { ref: false })]);
}

function parseUrl(text: string): { name: string; options: RedisOptions } {
  try {
    const { protocol, username, password, hostname, host, port, pathname, search, hash } = new URL(text);
    // A password with a bare / ? or # spills into the later parts, and its start is taken for the host.
    if (!/^rediss?:$/.test(protocol) || !host || !/^\/?\d*$/.test(pathname) || search || hash) throw new TypeError();
    const address = hostname.replace(/^\[|\]$/g, "");
    const options: RedisOptions = {
      host: address,
      port: Number(port || 6379),
      db: Number(pathname.slice(1)),
      username: decodeURIComponent(username) || undefined,
      password: decodeURIComponent(password) || process.env.MCFLOW_REDIS_PASSWORD,
      // A hosted Redis often shares its address, and is told apart by its name. TLS allows no address in its place.
      tls: protocol === "rediss:" ? { servername: isIP(address) ? undefined : address } : undefined,
      connectTimeout: CONNECT_TIMEOUT_MS,
    };
    return { name: `${protocol}//${host}${pathname}`, options };
  } catch {
    const form = "redis[s]://[[USER]:PASSWORD@]HOST[:PORT][/DATABASE], with special characters percent-encoded";
    throw new FlowError("INVALID_OPTION", `--redis must be a URL ${form}; it is not shown, as it may hold a password`);
  }
}
