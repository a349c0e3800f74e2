/** The JSON files of a store, as real programs write them, made into what zarrita reads rightly. */
import { describe } from "../../../core/errors.js";
import { fromText } from "../../bytes.js";
import { unsupported } from "../../format.js";

interface Codec {
  name: string;
  configuration?: { codecs?: Codec[] };
}

interface ArrayMetadata {
  /** Of version 2. */
  dtype?: unknown;
  data_type?: unknown;
  fill_value?: unknown;
  codecs?: Codec[];
  filters?: { id: string; dtype?: string; astype?: string }[] | null;
  chunk_grid?: { name: string };
  storage_transformers?: { name: string }[];
}

const TOKEN = /"(?:[^"\\]|\\.)*"|-?(?:NaN|Infinity|\d[\d.eE+-]*)/g;

/** Python writes NaN and Infinity bare, and integers that no double holds. All these become strings. */
export function parseJson<T>(bytes: Uint8Array): T {
  const isLossy = (token: string): boolean =>
    /^-?(NaN|Infinity)$/.test(token) || (/^-?\d+$/.test(token) && !Number.isSafeInteger(Number(token)));
  return JSON.parse(new TextDecoder().decode(bytes).replace(TOKEN, (token) => (isLossy(token) ? `"${token}"` : token)));
}

/** Marks a string that stands for a number. */
const DIGITS = "\\u0000number:";

/** For a file of someone else's that is written again: its numbers are strings, which `encodeJson` writes as they were. */
export function parseExactly<T>(bytes: Uint8Array): T {
  const marked = (token: string): string => (token.startsWith('"') ? token : `"${DIGITS}${token}"`);
  return JSON.parse(new TextDecoder().decode(bytes).replace(TOKEN, marked));
}

/** The ids that `parseJson` made strings are numbers again, as is all that `parseExactly` marked. */
export function encodeJson(value: object): Uint8Array {
  const unmarked = (token: string): string =>
    token.startsWith(`"${DIGITS}`) ? token.slice(DIGITS.length + 1, -1) : token;
  const text = JSON.stringify(value, undefined, 2).replace(/^( *"label-value": )"(-?\d+)"/gm, "$1$2");
  return fromText(`${text.replace(TOKEN, unmarked)}\n`);
}

/** zarrita passes over the codecs around a shard, and over all transposes but one. */
function checkCodecs(codecs: readonly Codec[]): void {
  const shards = codecs.find(({ name }) => name === "sharding_indexed");
  const outside = shards && codecs.find((codec) => codec !== shards);
  if (outside) throw unsupported(`its codec ${describe(outside.name)} lies outside its shards, where none is read`);
  if (codecs.filter(({ name }) => name === "transpose").length > 1)
    throw unsupported('its codec "transpose" stands twice, and is read only once');
  if (shards) checkCodecs(shards.configuration?.codecs ?? []);
}

/** A fill value is a number, a name such as "NaN", or a float's bits in hexadecimal. */
function fillOf(fill: unknown, type: unknown): unknown {
  if (typeof fill !== "string" || !/^0x[0-9a-f]+$/i.test(fill)) return fill;
  const bits = BigInt(fill);
  if (type === "float32") return String(new Float32Array(Uint32Array.of(Number(bits)).buffer)[0]);
  return type === "float64" ? String(new Float64Array(BigUint64Array.of(bits).buffer)[0]) : Number(bits);
}

/** The bits of a half float, which holds `value` exactly or nearly. */
function halfOf(value: number): number {
  if (Number.isNaN(value)) return 0x7e00;
  const size = Math.abs(value);
  const exponent = Math.min(Math.max(Math.floor(Math.log2(size)), -14), 16);
  return (value < 0 ? 0x8000 : 0) + Math.min(Math.round(1024 * (exponent + 14 + size / 2 ** exponent)), 0x7c00);
}

/** The metadata of a node. Node 20 has no array of half floats, so they are read as their bits. */
export function adapted(bytes: Uint8Array): { bytes: Uint8Array; isHalf: boolean } {
  const node = parseJson<ArrayMetadata>(bytes);
  const { dtype, data_type: type = dtype, chunk_grid: grid, storage_transformers: [transformer] = [] } = node;
  if (type === undefined) return { bytes: fromText(JSON.stringify(node)), isHalf: false };
  if (grid && grid.name !== "regular") throw unsupported(`its chunks lie on a grid of the kind ${describe(grid.name)}`);
  if (transformer) throw unsupported(`its storage transformer ${describe(transformer.name)} is not read`);
  checkCodecs(node.codecs ?? []);
  if (node.filters?.some(({ id, dtype: own, astype = own }) => id === "delta" && astype !== own))
    throw unsupported('its filter "delta" changes the type of its values, which is not read');
  const isHalf = /^(float16|[<>]f2)$/.test(String(type));
  const isBits = /^0x/i.test(String(node.fill_value));
  const fill = fillOf(node.fill_value, type);
  const changes = isHalf
    ? {
        ...(dtype ? { dtype: String(dtype).replace("f", "u") } : { data_type: "uint16" }),
        fill_value: isBits ? fill : halfOf(Number(fill)),
      }
    : { fill_value: fill };
  return { bytes: fromText(JSON.stringify({ ...node, ...changes })), isHalf };
}
