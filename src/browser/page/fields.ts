/** The fields of the options, which follow from the commands' declarations. */
import { meshOptions } from "../../commands/mesh/options.js";
import type { Declarations, Option } from "../../commands/options/option.js";
import { blockOptions, inputOptions, machineOptions } from "../../commands/options/shared.js";
import { runOptions } from "../../commands/run/options.js";
import { smoothOptions } from "../../commands/smooth/options.js";
import { flagOf } from "../../commands/words.js";
import { byId, element } from "./dom.js";

/** What is typed after each flag, `true` for a switch, or the file that is chosen for it. */
export type Typed = Record<string, string | true | File | undefined>;

/** What needs a disk or a machine, and what the page's own controls give. */
const ELSEWHERE = [
  ...Object.keys({ ...blockOptions, ...machineOptions }),
  ...["output", "format", "frames", "checkpoint", "checkpointEvery", "time"],
];

class Field {
  readonly row: HTMLElement;
  readonly input: HTMLInputElement;
  private file?: File;

  constructor(id: string, name: string, { value, help, kind }: Option) {
    const isSwitch = value === undefined;
    this.input = element("input", { id, type: isSwitch ? "checkbox" : "text", placeholder: value?.slice(1, -1) ?? "" });
    this.input.oninput = () => (this.file = undefined);
    const label = element("label", { htmlFor: id }, flagOf(name));
    this.row = element("div", { className: "field" }, label, this.input, element("small", {}, help ?? ""));
    if (kind !== "input") return;
    const picker = element("input", { type: "file", id: `${id}-file`, ariaLabel: `A file for ${flagOf(name)}` });
    picker.onchange = () => {
      this.set(picker.files?.[0]);
      picker.value = "";
    };
    this.input.after(element("label", { className: "picker" }, picker, "File…"));
  }

  get(): Typed[string] {
    const { type, checked, value } = this.input;
    return this.file ?? ((type === "checkbox" ? checked : value.trim()) || undefined);
  }

  set(typed: Typed[string]): void {
    this.file = typed instanceof File ? typed : undefined;
    this.input.checked = typed === true;
    if (this.input.type === "text") this.input.value = this.file?.name ?? String(typed ?? "");
  }

  reveal(): void {
    this.row.hidden = false;
    (this.row.closest("details") as HTMLDetailsElement).open = true;
  }
}

export class Fields {
  readonly byName = new Map<string, Field>();

  constructor(id: string, declared: Declarations, without: readonly string[] = Object.keys(inputOptions)) {
    const offered = Object.entries(declared).filter(
      ([name, { help }]) => help && ![...ELSEWHERE, ...without].includes(name),
    );
    for (const [name, option] of offered) this.byName.set(name, new Field(`${id}-${name}`, name, option));
    byId(id).append(...Array.from(this.byName.values(), ({ row }) => row));
  }

  get(): Typed {
    const entries = Array.from(this.byName, ([name, field]) => [name, field.get()]);
    return Object.fromEntries(entries.filter(([, typed]) => typed !== undefined));
  }

  set(typed: Typed = {}): void {
    for (const [name, field] of this.byName) field.set(typed[name]);
    // Time points and layers of segments are all read, and a switch beside the views shows them. Only a file whose
    // channels cannot all be read asks for one.
    const layer = this.byName.get("layer");
    if (layer) layer.row.hidden = typed.layer === undefined;
  }
}

export const fields = {
  reading: new Fields("reading", inputOptions, []),
  run: new Fields("run", runOptions),
  smooth: new Fields("smooth-options", smoothOptions, [...Object.keys(inputOptions), "radius"]),
  mesh: new Fields("mesh", meshOptions),
};

/** Opens the fields of reading that a message names, and says whether there are any. */
export function revealReadingIn(message: string): boolean {
  const named = [...fields.reading.byName].filter(([name]) => message.match(/--[a-z-]+/g)?.includes(flagOf(name)));
  for (const [, field] of named) field.reveal();
  return named.length > 0;
}

/** The command whose notes are shown. Several may have a flag of one name. */
let present: Fields = fields.smooth;

export function linkTo(command: keyof typeof fields): void {
  present = fields[command];
}

/** A message, in which each flag that has a field leads to it. */
export function withLinks(message: string): (Node | string)[] {
  const all = [present, ...Object.values(fields)].flatMap(({ byName }) => [...byName]);
  return message.split(/(--[a-z][a-z-]*)/).map((part) => {
    const own = ["radius", "time"].find((name) => flagOf(name) === part);
    const [, field] = own ? [] : (all.find(([name]) => flagOf(name) === part) ?? []);
    const onclick = (): void => {
      field?.reveal();
      (own ? byId(own) : field?.input)?.focus();
    };
    return own || field ? element("button", { type: "button", className: "link", onclick }, part) : part;
  });
}
