import crc32 from "crc-32";
import { zipSync } from "fflate";
import { describe } from "../../../core/errors.js";
import { concat, startsWith, textOf, viewOf } from "../../bytes.js";
import { inflate } from "../../coding/compression.js";
import { chooseMember, damaged, metadataOf, partOf, type Reader, unsupported, type Writer } from "../../format.js";
import { withinLimit } from "../../samples.js";
import { encodeNpy, npyReader } from "./npy.js";

const [STORED, DEFLATED] = [0, 8];

/** A number that does not fit has this value, and stands in full in a record of ZIP64. */
const TOO_LARGE = 2 ** 32 - 1;

interface Entry {
  name: string;
  method: number;
  checksum: number;
  length: number;
  packedLength: number;
  start: number;
}

/** A ZIP archive lists its members at its end. fflate's own reader does not give their checksums. */
function entriesOf(archive: Uint8Array): Entry[] {
  const record = (at: number, length: number): DataView => viewOf(partOf(archive, at, length, "its list of members"));
  const wide = (at: number): number => Number(record(at, 8).getBigUint64(0, true));
  let end = archive.length - 22;
  while (end > archive.length - 2 ** 17 && end >= 0 && !startsWith(archive, "PK\x05\x06", end)) end--;
  if (end < 0 || !startsWith(archive, "PK\x05\x06", end)) throw damaged("it is truncated: it has no list of members");
  const first = record(end, 22).getUint32(16, true);
  const entries: Entry[] = [];
  for (let at = first === TOO_LARGE ? wide(wide(end - 12) + 48) : first; startsWith(archive, "PK\x01\x02", at); ) {
    const view = record(at, 46);
    const [nameLength, extraLength, commentLength] = [28, 30, 32].map((place) => view.getUint16(place, true));
    let extra = at + 46 + nameLength;
    const next = extra + extraLength + commentLength;
    while (extra + 4 <= next && record(extra, 4).getUint16(0, true) !== 1)
      extra += 4 + record(extra, 4).getUint16(2, true);
    let widened = 0;
    const [length, packedLength, start] = [24, 20, 42]
      .map((place) => view.getUint32(place, true))
      .map((value) => (value === TOO_LARGE ? wide(extra + 4 + 8 * widened++) : value));
    const name = textOf(archive.subarray(at + 46, at + 46 + nameLength));
    entries.push({
      name,
      method: view.getUint16(10, true),
      checksum: view.getInt32(16, true),
      length,
      packedLength,
      start,
    });
    at = next;
  }
  return entries;
}

async function unpacked(archive: Uint8Array, entry: Entry): Promise<Uint8Array> {
  const { name, method, checksum, length, packedLength, start } = entry;
  if (method !== STORED && method !== DEFLATED) throw unsupported(`its compression (${method}) is not Deflate`);
  const header = viewOf(partOf(archive, start, 30, "a member"));
  const packed = partOf(
    archive,
    start + 30 + header.getUint16(26, true) + header.getUint16(28, true),
    packedLength,
    "a member",
  );
  const bytes = method === STORED ? packed : await inflate(packed, length, "deflate-raw");
  if (crc32.buf(bytes) !== checksum)
    throw damaged(`it is damaged: the checksum of its member ${describe(name)} is wrong`);
  return bytes;
}

export const npzReader: Reader = {
  hasMembers: true,
  recognises: (head) => startsWith(head, "PK\x03\x04"),

  async read(bytes, reading) {
    const arrays = entriesOf(bytes)
      .filter(({ name }) => name.endsWith(".npy"))
      .map((entry) => ({ ...entry, name: entry.name.slice(0, -".npy".length) }));
    if (arrays.length === 0) throw unsupported("it is a ZIP archive with no NumPy array in it");
    const entry = chooseMember(arrays, { ...reading, member: reading.member?.replace(/\.npy$/, "") });
    withinLimit(entry.length, reading);
    const member = await unpacked(bytes, entry);
    if (!npyReader.recognises(member)) throw damaged(`its member ${describe(entry.name)} is no NumPy array`);
    const [contents] = [await npyReader.read(member, reading)].flat();
    return { ...contents, metadata: { ...contents.metadata, format: "NPZ", member: entry.name } };
  },
};

export const npzWriter: Writer = {
  holdsSeries: true,

  async write(grid, series) {
    const { format, member } = metadataOf(grid);
    const name = (format === "NPZ" || !format ? member : undefined) ?? "arr_0";
    // With a fixed date, the same values give the same bytes.
    return [zipSync({ [`${name}.npy`]: concat(encodeNpy(series)) }, { mtime: new Date(1980, 0, 1) })];
  },
};
