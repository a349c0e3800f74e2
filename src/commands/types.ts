import type { LabelName } from "../io/interpret/legend.js";
import type { Source } from "../io/source.js";
import type { InputSettings, MachineSettings } from "./options/shared.js";

/** A file or a folder by its name, the bytes of a file, or the files of a folder, or a header with its data. */
export type CommandInput = Source | readonly Blob[];

/** What every command takes beside its flags. */
export interface Controls {
  signal?: AbortSignal;
  /** In blocks there is no time, and `fraction` is that of the present `stage`. */
  onProgress?(progress: { fraction?: number; time?: number; steps?: number; stage?: string }): void;
  /** Is told what the command line prints as notes: what the files were taken for, and what looks wrong in them. */
  onNote?(note: string): void;
  /** Writes no file, and gives the bytes as `outputs`. In a browser it is always so. */
  inMemory?: boolean;
}

export interface CompareSettings extends InputSettings, MachineSettings {
  /** A label, or "none". */
  background?: LabelName;
}

type One<Value> = Value extends readonly (infer Item)[] ? Item : never;

/**
 * The flags of a command. Each may also be the text that its flag takes, such as "3mm" or "4GB", and a list may be its
 * one item. A file to read may be given as a `CommandInput` is.
 */
export type Flags<Settings> = {
  [Name in keyof Settings]:
    | Settings[Name]
    | One<Settings[Name]>
    | string
    | (string extends Settings[Name] ? Source : never);
} & Controls;

/** What --json prints. With `inMemory` it has the bytes of each output too, by its name. */
export type Printed<Summary> = Summary & { outputs?: Map<string, Uint8Array> };
