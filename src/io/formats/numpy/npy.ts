import { describe } from "../../../core/errors.js";
import { product, stridesOf, type TypedArray } from "../../../core/grid.js";
import {
  damaged,
  metadataOf,
  partOf,
  type Reader,
  type Reading,
  startsWith,
  unsupported,
  type Writer,
} from "../../format.js";
import {
  allBelow,
  announcedBytes,
  decodeSamples,
  encodeSamples,
  gather,
  isSampleType,
  type SampleType,
  typeOf,
  widenHalves,
} from "../../samples.js";

const MAGIC = "\x93NUMPY";
const KINDS: Readonly<Record<string, string>> = { b: "uint", u: "uint", i: "int", f: "float" };

interface Header {
  shape: number[];
  /** As NumPy writes it: "<f4". */
  descr: string;
  type: SampleType;
  fortranOrder: boolean;
  start: number;
  length: number;
}

function headerOf(bytes: Buffer, reading: Reading): Header {
  const version = partOf(bytes, 0, 12, "the header")[6];
  if (version < 1 || version > 3) throw unsupported(`NPY version ${version} is not supported`);
  const [at, size] = version === 1 ? [10, bytes.readUInt16LE(8)] : [12, bytes.readUInt32LE(8)];
  const text = partOf(bytes, at, size, "the header").toString("latin1", 0, 2 ** 16);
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

function toRowMajor(data: TypedArray, shape: readonly number[]): TypedArray {
  const strides = stridesOf(shape.toReversed()).reverse();
  return gather(data, data.length, (cell) => {
    let source = 0;
    for (let axis = shape.length - 1, rest = cell; axis >= 0; rest = Math.floor(rest / shape[axis--])) {
      source += (rest % shape[axis]) * strides[axis];
    }
    return source;
  });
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
    const data = fortranOrder ? toRowMajor(values, shape) : values;
    return { data, shape, metadata: { format: "NPY", bits: descr.endsWith("b1") ? 1 : undefined } };
  },
};

export const npyWriter: Writer = {
  async write(grid) {
    const { data, shape } = grid;
    const type = typeOf(data);
    const boolean = metadataOf(grid).bits === 1 && type === "uint8" && allBelow(data, 2);
    const descr = `${data.BYTES_PER_ELEMENT === 1 ? "|" : "<"}${boolean ? "b" : type[0]}${data.BYTES_PER_ELEMENT}`;
    const tuple = shape.length === 1 ? `${shape[0]},` : shape.join(", ");
    const text = `${MAGIC}\x01\0\0\0{'descr': '${descr}', 'fortran_order': False, 'shape': (${tuple}), }`;
    const header = Buffer.from(`${text.padEnd(64 * Math.ceil((text.length + 1) / 64) - 1)}\n`, "latin1");
    header.writeUInt16LE(header.length - 10, 8);
    return [header, encodeSamples(data)];
  },
};
