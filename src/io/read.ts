import { disk } from "#disk";
import { mustBe } from "../core/errors.js";
import { chooseLayer } from "./axes.js";
import { decodeArrays, isBytes } from "./decode.js";
import { about, type Contents, type Stored } from "./format.js";
import type { Meaning } from "./interpret/subject.js";
import type { FileOptions, Source } from "./source.js";

/** What messages call a source. */
export function nameOf(source: Source): string {
  const name = isBytes(source) ? "the data" : disk.pathOf(source);
  if (name === undefined) throw mustBe("INVALID_OPTION", "source", "a file name, a file: URL or bytes", source);
  return name;
}

/** Hands all the arrays of a file to `choose`, and says in any refusal which file it is about. */
export function readFrom<T>(
  source: Source,
  options: FileOptions & Meaning,
  choose: (arrays: Contents[]) => Promise<T>,
  name = nameOf(source),
): Promise<T> {
  return about(`cannot read ${name}`, async () =>
    choose(await (isBytes(source) ? decodeArrays(source, options) : disk.readArrays(nameOf(source), options))),
  );
}

/** The one grid of a file, or the one that `layer` chooses. */
export async function readStored(source: Source, options: FileOptions = {}): Promise<Stored> {
  return readFrom(source, options, (arrays) => chooseLayer(arrays, options.layer));
}
