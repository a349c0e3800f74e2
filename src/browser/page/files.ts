/** The files that a user gives, as the command line would read them from a disk. */
import { chooseLayer, withAxes } from "../../io/axes.js";
import { decodeArrays, MAX_BYTES } from "../../io/decode.js";
import { contentsOfFolder, inNaturalOrder } from "../../io/folder.js";
import { about, type Contents, damaged, unsupported } from "../../io/format.js";
import { namesHeader } from "../../io/formats/table.js";
import type { ReadOptions } from "../../io/read-grid.js";

/** The one file, or the header among several. Files without one stand for a folder of slices or masks. */
function mainFileOf(files: readonly File[]): File | undefined {
  return files.length === 1 ? files[0] : files.find(({ name }) => namesHeader(name));
}

export function nameOf(files: readonly File[]): string {
  return mainFileOf(files)?.name ?? `${files.length}-files`;
}

export async function arraysOf(files: readonly File[], options: ReadOptions): Promise<Contents[]> {
  const byName = new Map(files.map((file) => [file.name, file]));
  const sibling = async (...paths: string[]): Promise<Uint8Array> => {
    const file = paths.map((path) => byName.get(path.replace(/.*[/\\]/, ""))).find(Boolean);
    if (!file) throw damaged(`its values are in ${paths[0]}; choose or drop them together with it`);
    return new Uint8Array(await file.arrayBuffer());
  };
  const main = mainFileOf(files);
  if (main && /\.dream3d$/i.test(main.name)) {
    throw unsupported("the page reads no HDF5; convert it with mcflow run IN --time 0 -o OUT.nrrd");
  }
  if (main) return decodeArrays(main, options, { name: main.name, sibling });

  const { member, axes } = options;
  const read = (name: string) =>
    about(name, async () => chooseLayer(await decodeArrays(byName.get(name) as File, { member }), undefined));
  const names = inNaturalOrder([...byName.keys()]);
  const contents = await contentsOfFolder({ names, read, maxBytes: MAX_BYTES }, options);
  return [axes === undefined ? contents : withAxes(contents, axes)];
}
