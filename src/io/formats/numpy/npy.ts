import { describe } from "../../../core/errors.js";
import { product } from "../../../core/grid.js";
import { arranged } from "../../axes.js";
import { fromLatin1, latin1Of, startsWith, viewOf } from "../../bytes.js";
import { transposed } from "../../coding/strides.js";
import {
  damaged,
  metadataOf,
  partOf,
  type Reader,
  type Reading,
  type Series,
  unsupported,
  type Writer,
} from "../../format.js";
import {
  allBelow,
  announcedBytes,
  decodeSamples,
  encodeSamples,
  isSampleType,
  type SampleType,
  typeOf,
  widenHalves,
} from "../../samples.js";

const MAGIC = "\x93NUMPY";
const KINDS: Readonly<Record<string, string>> = { b: "uint", u: "uint", i: "int", f: "float" };

interface NpyHeader {
  shape: number[];
  /** As NumPy writes it: "<f4". */
  descr: string;
  type: SampleType;
  fortranOrder: boolean;
  start: number;
  length: number;
}

function headerOf(bytes: Uint8Array, reading: Reading): NpyHeader {
  const version = partOf(bytes, 0, 12, "the header")[6];
  if (version < 1 || version > 3) throw unsupported(`NPY version ${version} is not supported`);
  const [at, size] = version === 1 ? [10, viewOf(bytes).getUint16(8, true)] : [12, viewOf(bytes).getUint32(8, true)];
  const text = latin1Of(partOf(bytes, at, size, "the header"), 0, 2 ** 16);
  const entry = (key: string, value: RegExp): string => {
    const found = new RegExp(`['"]${key}['"]\\s*:\\s*${value.source}`).exec(text);
    if (!found) throw damaged(`its header has no valid ${key}`);
    return found[1];
  };

  const descr = entry("descr", /['"]?(\[|[^'"]*)/);
  if (descr === "[") throw unsupported("it holds records; save one field as a plain array");
  if (descr.includes("O")) throw unsupported("it holds pickled Python objects, which are never loaded");
  const [, kind = "", width = "0"] = /^[<>|=]?([buif])(\d)$/.exec(descr) ?? [];
  const type = descr.endsWith("f2") ? "uint16" : `${KINDS[kind]}${8 * Number(width)}`;
  if (!isSampleType(type)) throw unsupported(`its type ${describe(descr)} is not boolean, integer or float`);

  const shape = (entry("shape", /\(([\d\s,L]*)\)/).match(/\d+/g) ?? []).map(Number);
  const fortranOrder = entry("fortran_order", /(True|False)/) === "True";
  return { shape, descr, type, fortranOrder, start: at + size, length: announcedBytes(shape, Number(width), reading) };
}

export const npyReader: Reader = {
  recognises: (head) => startsWith(head, MAGIC),

  lengthOf(head, reading) {
    const { start, length } = headerOf(head, reading);
    return start + length;
  },

  async read(bytes, reading) {
    const { shape, descr, type, fortranOrder, start } = headerOf(bytes, reading);
    const samples = decodeSamples(bytes.subarray(start), type, product(shape), !descr.startsWith(">"));
    const values = descr.endsWith("f2") ? widenHalves(samples) : samples;
    const data = fortranOrder ? transposed(values, shape.toReversed(), [...shape.keys()].reverse()) : values;
    return { data, shape, metadata: { format: "NPY", bits: descr.endsWith("b1") ? 1 : undefined } };
  },
};

/** NumPy does not name its axes, so they are written in the order in which they came. */
export function encodeNpy(series: Series): Uint8Array[] {
  const { data, shape } = arranged(series, series.order);
  const type = typeOf(data);
  const boolean = metadataOf(series.layers[0]).bits === 1 && type === "uint8" && allBelow(data, 2);
  const descr = `${data.BYTES_PER_ELEMENT === 1 ? "|" : "<"}${boolean ? "b" : type[0]}${data.BYTES_PER_ELEMENT}`;
  const tuple = shape.length === 1 ? `${shape[0]},` : shape.join(", ");
  const text = `${MAGIC}\x01\0\0\0{'descr': '${descr}', 'fortran_order': False, 'shape': (${tuple}), }`;
  const header = fromLatin1(`${text.padEnd(64 * Math.ceil((text.length + 1) / 64) - 1)}\n`);
  viewOf(header).setUint16(8, header.length - 10, true);
  return [header, encodeSamples(data)];
}

export const npyWriter: Writer = { holdsSeries: true, write: async (_, series) => encodeNpy(series) };
