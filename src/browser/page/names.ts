/** The names of downloads. */
import { writableName } from "../../io/encode.js";
import { endingOf } from "../../io/formats/table.js";

/** The name of a file without its ending, and the ending of the nearest format that can be written. */
export function partsOfName(name: string, usualEnding: string): [stem: string, ending: string] {
  // A browser numbers a second download before its last ending: "two.nii (1).gz".
  const plain = name.replace(/.*\//, "").replace(/((?:\.[a-z]\w*)+)( ?\(\d+\))(\.\w+)$/i, "$2$1$3");
  const isStore = endingOf(plain)?.format.isStore;
  const isKnown = !isStore && writableName(plain) !== `${plain}.nrrd`;
  const written = isKnown
    ? writableName(plain)
    : `${plain.replace(/(\.ome)?\.zarr$/i, "")}.${isStore ? "nrrd" : usualEnding}`;
  const [, stem, ending] = /^(.*?)((?:\.seg|\.ome)?\.\w+(?:\.gz)?)$/is.exec(written) ?? [];
  return [stem, ending];
}

/** Gives different results different names, and the same one the same. */
export class Names {
  private readonly makers = new Map<string, string[]>();

  /** `maker` tells apart all that goes into a file. */
  of(stem: string, ending: string, maker: string): string {
    const makers = this.makers.get(stem + ending) ?? [];
    if (!makers.includes(maker)) makers.push(maker);
    this.makers.set(stem + ending, makers);
    const index = makers.indexOf(maker);
    return `${stem}${index > 0 ? `-${index + 1}` : ""}${ending}`;
  }
}
