/** An output never takes away what the command did not read. */
import { FlowError } from "../core/errors.js";
import { layerCountOf } from "../io/axes.js";
import type { Provenance } from "../io/format.js";
import { type Files, isStandardOutput } from "./files.js";

/**
 * Files that remember what was read of them. A grid may replace an input that was read whole, and any other output may
 * replace no input at all. An archive of several arrays cannot be an earlier result, and is never replaced. The same goes
 * for a store of more than one image, which `writeGrid` refuses too.
 */
export function losingNothing(files: Files): Files {
  const read: Provenance[] = [];
  const refuse = (path: string, lost: string | undefined): void => {
    if (lost === undefined) return;
    throw new FlowError("CONFLICTING_OPTIONS", `writing ${path} would destroy ${lost}; give the output another name`);
  };
  const inputsAt = (path: string): { place: string; unread?: string }[] => {
    if (isStandardOutput(path) || !files.exists(path)) return [];
    const inputs = read.flatMap(({ paths = [], unread }) =>
      paths.map((one) => ({ place: files.placeOf(one), unread })),
    );
    return inputs.filter(({ place }) => `${place}/`.startsWith(`${files.placeOf(path)}/`));
  };
  const checkGrid = async (path: string): Promise<void> => {
    const inputs = inputsAt(path);
    const finest = inputs.length > 0 && files.stores?.isStore(path) ? files.stores.finestLevelOf(path) : undefined;
    const isCoarser = finest !== undefined && inputs.some(({ place }) => place !== files.placeOf(finest));
    const unread = isCoarser ? "its finest level" : inputs.find((input) => input.unread)?.unread;
    const lost = inputs.length > 0 ? unread : await arraysOfArchive(files, path);
    refuse(path, lost && `${lost}, which the command did not read`);
  };
  const checkOther = (path: string): void =>
    refuse(path, inputsAt(path).length > 0 ? "a file of the input" : undefined);

  return {
    ...files,
    async readArrays(path, options) {
      const arrays = await files.readArrays(path, options);
      const { paths, unread } = arrays[0].provenance ?? {};
      const isPart = options.layer !== undefined && (arrays.length > 1 || layerCountOf(arrays[0]) > 1);
      read.push({ paths, unread: unread ?? (isPart ? "the other layers" : undefined) });
      return arrays;
    },
    async checkSeries(path, series) {
      await files.checkSeries(path, series);
      await checkGrid(path);
    },
    writeSeries: (path, series) => files.writeSeries(path, series, checkGrid),
    checkWritable(path) {
      files.checkWritable(path);
      checkOther(path);
    },
    write(path, content) {
      checkOther(path);
      return files.write(path, content);
    },
  };
}

async function arraysOfArchive(files: Files, path: string): Promise<string | undefined> {
  if (!/\.npz$/i.test(path) || !files.exists(path)) return undefined;
  const refusal = await files.readArrays(path, {}).catch((error: unknown) => error);
  return refusal instanceof FlowError && refusal.code === "AMBIGUOUS_FILE" ? "its several arrays" : undefined;
}

/** Refuses a job in which one file would overwrite another. Only `output` may be the input, which is the first that is read. */
export function checkDistinct(
  files: Files,
  [input, ...read]: readonly string[],
  output: string | undefined,
  written: readonly (string | undefined)[],
): void {
  const taken = new Set(read.map(files.placeOf));
  const claim = (path: string | undefined): void => {
    if (path === undefined) return;
    if (isStandardOutput(path)) {
      throw new FlowError("INVALID_OPTION", "only `output` can go to standard output; give the other files names");
    }
    if (taken.has(files.placeOf(path))) {
      throw new FlowError("CONFLICTING_OPTIONS", `${path} would be overwritten: the job names it for two of its files`);
    }
    taken.add(files.placeOf(path));
  };
  if (!isStandardOutput(output)) claim(output);
  taken.add(files.placeOf(input));
  for (const path of written) claim(path);
}
