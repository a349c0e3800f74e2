/**
 * The declaration of an option of a command. The flag, the checks of a call or of a queued job, the conversion of its unit
 * and the refusal to go in blocks all follow from it.
 */

import type { Grid } from "../../core/grid.js";
import { type Check, checkOptions, expecting, oneOf } from "../../core/options.js";
import { inUnitOf, type Length, withoutUnit } from "../units.js";
import * as text from "./text.js";

export type Parser = (typed: string, earlier: never, warn: (warning: string) => void) => unknown;

export interface Option {
  /** An option without it has no flag. */
  help?: string;
  /** What the help shows for its value, such as "<length>". A switch has none. */
  value?: string;
  /** A length may have a unit, a label may be a name, and the text of an input or an output is the name of a file. */
  kind?: "number" | "word" | "size" | "cells" | "length" | "lengths" | "label" | "labels" | "input" | "output";
  /** In place of the kind's way of reading what a user types. */
  parse?: Parser;
  /** In place of the kind's check, or else the library's. */
  check?: Check;
  /** Of an input: the words that are no files. */
  words?: readonly string[];
  isRequired?: boolean;
  /** Whether it, or which of its values, can be computed in blocks. */
  inBlocks?: boolean | ((value: unknown) => boolean);
  /** The heading under which the help lists it. */
  group?: string;
  short?: string;
  /** The help of a flag --no-NAME, which gives `false`. */
  negation?: string;
}

export type Declarations<Options = Record<string, unknown>> = { readonly [Name in keyof Options]-?: Option };

export const OUTPUT = "Output";

/** The outputs concern one input. A batch names them itself, and says where its tasks run. */
export function isForBatches(name: string, option: Option): boolean {
  return option.group !== OUTPUT && name !== "redis";
}

/** Options that stand under one heading, and share `traits` unless they say otherwise. */
export function group<Names extends string>(
  heading: string,
  options: Record<Names, Option>,
  traits: Option = {},
): Record<Names, Option> {
  const entries = Object.entries<Option>(options).map(([name, one]) => [name, { group: heading, ...traits, ...one }]);
  return Object.fromEntries(entries);
}

const PARSERS: Readonly<Record<string, Parser | undefined>> = {
  number: text.parseNumber,
  word: text.parseWord,
  size: text.parseBytes,
  cells: text.parseBlock,
  length: text.parseLength,
  lengths: text.parseSpacing,
  label: text.parseLabel,
  labels: text.parseLabels,
};

export function parserOf({ parse, kind }: Option): Parser | undefined {
  return parse ?? (kind && PARSERS[kind]);
}

const isText = (value: unknown): boolean => typeof value === "string" && value !== "";
const isLabel = (name: unknown): boolean => Number.isInteger(name) || typeof name === "bigint" || isText(name);
export const fileName = expecting("the name of a file", isText);
export const labelNames = expecting(
  "a list of whole numbers or names",
  (list) => Array.isArray(list) && list.every(isLabel),
);

/** The library's check sees a length without its unit, and does not see the name of a file. */
function checkOf({ check, kind, value: shown, words }: Option, ofLibrary: Check | undefined): Check {
  if (check) return check;
  if (kind === "labels") return labelNames;
  if (kind === "label") return expecting('a label or "none"', isLabel);
  if (!ofLibrary) return kind === "input" || kind === "output" ? fileName : shown ? () => {} : oneOf(true, false);
  if (kind === "length" || kind === "lengths") return (value, name) => ofLibrary(mapLengths(value, withoutUnit), name);
  if (kind !== "input" && kind !== "output") return ofLibrary;
  return (value, name) => (typeof value === "string" && !words?.includes(value) ? fileName : ofLibrary)(value, name);
}

/** Refuses what is wrong with some options whatever the files hold. */
export function checkDeclared(options: unknown, declared: Declarations, ofLibrary: Record<string, Check>): void {
  const entries = Object.entries(declared);
  const checks = entries.map(([name, option]) => [name, checkOf(option, ofLibrary[name])]);
  const required = entries.flatMap(([name, { isRequired }]) => (isRequired ? name : []));
  checkOptions(options, Object.fromEntries(checks), required);
}

function mapLengths(value: unknown, convert: (length: Length) => number): unknown {
  return Array.isArray(value) ? value.map(convert) : convert(value as Length);
}

function withLengths<Options extends object>(
  options: Options,
  declared: Declarations,
  convert: (length: Length, option: string) => number,
): Options {
  const entries = Object.entries(options).map(([name, value]) => {
    const isLength = declared[name]?.kind?.startsWith("length") && value !== undefined;
    return [name, isLength ? mapLengths(value, (length) => convert(length, name)) : value];
  });
  return Object.fromEntries(entries);
}

/** The same options, with the lengths among them as numbers in a grid's unit. */
export function withLengthsIn<Options extends object>(
  grid: Omit<Grid, "data">,
  options: Options,
  declared: Declarations,
): Options {
  return withLengths(options, declared, inUnitOf(grid).convert);
}

/** As much of some options as the library can check before a file is read. */
export function withoutFilesAndUnits(options: object, declared: Declarations): object {
  const unread = filesAmong(options, declared, "input").map(([name]) => [name, undefined]);
  return { ...withLengths(options, declared, withoutUnit), ...Object.fromEntries(unread) };
}

/** The options that name files to read, or to write, as pairs of option and path. */
export function filesAmong(options: object, declared: Declarations, kind: "input" | "output"): [string, string][] {
  return Object.entries(options).filter(
    ([name, value]) =>
      declared[name]?.kind === kind && typeof value === "string" && !declared[name].words?.includes(value),
  );
}

/** Parts some options into those that a table declares and the others. Those that are undefined are left out. */
export function split<Options extends object, Name extends string>(
  options: Options,
  declared: Record<Name, Option>,
): [Pick<Options, Name & keyof Options>, Omit<Options, Name>] {
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  const partOf = (isDeclared: boolean) =>
    Object.fromEntries(given.filter(([name]) => Object.hasOwn(declared, name) === isDeclared));
  return [partOf(true), partOf(false)] as never;
}
