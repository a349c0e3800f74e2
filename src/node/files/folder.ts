/** Folders and patterns, as lists of the files that hold grids. */
import { existsSync, readdirSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { FlowError } from "../../core/errors.js";
import { inNaturalOrder } from "../../io/folder.js";
import { damaged } from "../../io/format.js";
import { namesGrid } from "../../io/formats/table.js";
import { isZarr } from "../zarr/store.js";
import { reasonOf } from "./reason.js";

export function isFolder(path: string): boolean {
  return existsSync(path) && statSync(path).isDirectory();
}

/** Hidden files are left out, among them the "._name.png" that macOS leaves beside each. */
function namesIn(folder: string): string[] {
  try {
    return inNaturalOrder(readdirSync(folder).filter((name) => !name.startsWith(".")));
  } catch (error) {
    throw damaged(reasonOf(error));
  }
}

export function gridFilesIn(folder: string): string[] {
  return namesIn(folder).filter(namesGrid);
}

/** The paths that a pattern of *, ? and [abc] matches, where ** stands for any number of folders. */
function matchesOf(pattern: string): string[] {
  if (!/[*?[]/.test(pattern) || existsSync(pattern)) return existsSync(pattern) ? [pattern] : [];
  const last = pattern.slice(pattern.search(/[^\\/]*[\\/]*$/)).replace(/[\\/]+$/, "");
  const folders = matchesOf(dirname(pattern)).filter(isFolder);
  if (last === "**") return folders.flatMap(foldersUnder);
  const source = last.replace(/\[!?\w[\w-]*\]|./gs, (part) => {
    if (part.length > 1) return part.replace("!", "^").replace(/(\w)-(\w)/g, (range, a, b) => (a <= b ? range : ""));
    return part === "*" ? ".*" : part === "?" ? "." : part.replace(/\W/, "\\$&");
  });
  const matcher = new RegExp(`^${source.replace(/(\.\*)+/g, ".*")}$`, process.platform === "win32" ? "is" : "s");
  return folders.flatMap((folder) => namesIn(folder).flatMap((name) => (matcher.test(name) ? join(folder, name) : [])));
}

function foldersUnder(folder: string): string[] {
  const entries = readdirSync(folder, { withFileTypes: true });
  const inner = inNaturalOrder(
    entries.filter((entry) => entry.isDirectory() && entry.name[0] !== ".").map(({ name }) => name),
  );
  return [folder, ...inner.flatMap((name) => foldersUnder(join(folder, name)))];
}

/** The files of a batch. A folder stands for the grids in it, and a pattern that no shell expanded for its matches. */
export function expandInputs(inputs: readonly string[]): string[] {
  return inputs.flatMap((input) => {
    const isPattern = /[*?[]/.test(input) && !existsSync(input);
    const files = (isPattern ? matchesOf(input) : [input]).flatMap((path) =>
      isFolder(path) && !isZarr(path) ? gridFilesIn(path).map((name) => join(path, name)) : path,
    );
    if (files.length > 0) return [...new Set(files)];
    throw new FlowError(
      "UNREADABLE_FILE",
      isPattern ? `no file matches ${input}` : `the folder ${input} holds no image or volume`,
    );
  });
}
