import { type UnzipFileInfo, unzipSync, zipSync } from "fflate";
import { describe } from "../../../core/errors.js";
import { checkRatio } from "../../compression.js";
import { ambiguous, damaged, metadataOf, type Reader, startsWith, unsupported, type Writer } from "../../format.js";
import { bytesOf, withinLimit } from "../../samples.js";
import { npyReader, npyWriter } from "./npy.js";

/** The least that an entry of a ZIP archive's directory takes. */
const ENTRY_BYTES = 46;

function arraysIn(archive: Buffer): UnzipFileInfo[] {
  const entries: UnzipFileInfo[] = [];
  unzipSync(archive, {
    filter(entry) {
      if (entries.push(entry) * ENTRY_BYTES > archive.length) throw damaged("its list of members is damaged");
      return false;
    },
  });
  return entries.filter(({ name }) => name.endsWith(".npy"));
}

function chooseArray(arrays: readonly UnzipFileInfo[], member: string | undefined): UnzipFileInfo {
  if (arrays.length === 0) throw unsupported("it is a ZIP archive with no NumPy array in it");
  const chosen = arrays.filter(({ name }) => member === undefined || name === member || name === `${member}.npy`);
  if (chosen.length === 1) return chosen[0];
  const names = describe(arrays.map(({ name }) => name.slice(0, -".npy".length)));
  throw ambiguous(`it holds the arrays ${names}; choose one with --member (the option member)`);
}

export const npzReader: Reader = {
  recognises: (head) => startsWith(head, "PK\x03\x04"),

  async read(bytes, reading) {
    const { name, size, originalSize } = chooseArray(arraysIn(bytes), reading.member);
    checkRatio(Math.min(size, bytes.length), withinLimit(originalSize, reading));
    const isChosen = (entry: UnzipFileInfo): boolean => entry.name === name && entry.originalSize === originalSize;
    const member = bytesOf(unzipSync(bytes, { filter: isChosen })[name]);
    if (!npyReader.recognises(member)) throw damaged(`its member ${describe(name)} is no NumPy array`);
    const stored = await npyReader.read(member, reading);
    return { ...stored, metadata: { ...stored.metadata, format: "NPZ", member: name.slice(0, -".npy".length) } };
  },
};

export const npzWriter: Writer = {
  async write(grid) {
    const { member = "arr_0" } = metadataOf(grid);
    // With a fixed date, the same values give the same bytes.
    return [
      zipSync({ [`${member}.npy`]: Buffer.concat(await npyWriter.write(grid)) }, { mtime: new Date(1980, 0, 1) }),
    ];
  },
};
