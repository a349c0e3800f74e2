/** The flags of a command, from the declarations of its options. */
import { type Command, InvalidArgumentError } from "commander";
import { type Option, type Parser, parserOf } from "../commands/options/option.js";
import { flagOf } from "../commands/words.js";
import { FlowError } from "../core/errors.js";
import { note, speakFor } from "./terminal.js";

export function forFlag(parse: Parser): (typed: string, earlier: unknown) => unknown {
  return (typed, earlier) => {
    try {
      return parse(typed, earlier as never, note);
    } catch (error) {
      throw error instanceof FlowError ? new InvalidArgumentError(error.message) : error;
    }
  };
}

export function addFlags(command: Command, options: readonly [string, Option][]): Command {
  for (const [name, option] of options) {
    const { help, value, short, group, isRequired, negation } = option;
    if (help === undefined) continue;
    const flags = [short && `${short},`, flagOf(name), value].filter(Boolean).join(" ");
    const flag = command.createOption(flags, isRequired ? `${help} (required)` : help);
    const parse = parserOf(option);
    if (parse) flag.argParser(forFlag(parse));
    command.optionsGroup(`${group}:`).addOption(flag.makeOptionMandatory(Boolean(isRequired)));
    if (negation) command.option(flagOf(name).replace("--", "--no-"), negation);
  }
  return command.hook("preAction", speakFor);
}
