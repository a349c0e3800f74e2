/** What a user drops or chooses. */
import type { Typed } from "./fields.js";
import { looksGrey, type Picture, readPicture } from "./grey.js";

/** One file, or the files of one folder under their paths. */
export type Item = File[];

export interface Given {
  files: readonly File[];
  /** The options with which they are read at first. */
  reading?: Typed;
  picture?: Picture;
}

async function filesIn(entry: FileSystemEntry): Promise<File[]> {
  if (entry.isFile) {
    const file = await new Promise<File>((...settle) => (entry as FileSystemFileEntry).file(...settle));
    return [new File([file], entry.fullPath.slice(1))];
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const entries: FileSystemEntry[] = [];
  // A folder is listed a part at a time.
  for (let count = -1; count < entries.length; ) {
    count = entries.length;
    entries.push(...(await new Promise<FileSystemEntry[]>((...settle) => reader.readEntries(...settle))));
  }
  return (await Promise.all(entries.map(filesIn))).flat();
}

/** Calls back with what is dropped anywhere on the page. */
export function onDrop(open: (items: Promise<Item[]>) => void): void {
  const mark = (isDragging: boolean) => (event: DragEvent) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dragging", isDragging);
  };
  document.addEventListener("dragover", mark(true));
  document.addEventListener("dragleave", mark(false));
  document.addEventListener("drop", mark(false));
  document.addEventListener("drop", ({ dataTransfer }) => {
    const items = [...(dataTransfer?.items ?? [])].filter(({ kind }) => kind === "file");
    const lists = items.map((item) => {
      const entry = item.webkitGetAsEntry();
      return entry?.isDirectory ? filesIn(entry) : [item.getAsFile() as File];
    });
    if (lists.length > 0) open(Promise.all(lists));
  });
}

/** Parts the labels from their grey image: one of two items, or the image of an OME-Zarr store that has labels. */
export async function parted(items: readonly Item[]): Promise<Given> {
  const files = items.flat();
  if (files.length === 0) throw new Error("The folder is empty.");
  const paths = files.map(({ webkitRelativePath, name }) => webkitRelativePath || name).sort();
  const [member] = paths.flatMap((path) => /^[^/]+\/(labels\/[^/]+)\/(zarr\.json|\.zattrs)$/.exec(path)?.[1] ?? []);
  if (member) return { files, reading: { member }, picture: await readPicture(files).catch(() => undefined) };
  if (items.length !== 2) return { files };
  const pictures = await Promise.all(items.map(greyIn));
  const index = pictures.findIndex(Boolean);
  return index < 0 || pictures[1 - index] ? { files } : { files: items[1 - index], picture: pictures[index] };
}

/** What cannot be read as an image is left to the commands, which say why. */
export async function greyIn(item: Item): Promise<Picture | undefined> {
  const picture = await readPicture(item).catch(() => undefined);
  return picture && looksGrey(picture) ? picture : undefined;
}
