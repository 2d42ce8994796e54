/** Describes a command line from Commander's objects, which also hold the flags and aliases that `--help` hides. */

import { type Argument, type Command, Option } from "commander";
import type { CommandLine, Traits } from "./record.js";
import { SAMPLES, SPELLINGS } from "./spellings.js";

type Entry = [subject: string, traits: Traits];

/** No parser that checks its input takes this text. */
const NONSENSE = "?nonsense?";

export function describeCommandLine(program: Command): CommandLine {
  const entries = describeCommand(program, program.name());
  const withoutEmpty = (traits: Traits): Traits =>
    Object.fromEntries(Object.entries(traits).filter(([, items]) => items.length > 0));
  return new Map(entries.map(([subject, traits]) => [subject, withoutEmpty(traits)]));
}

function describeCommand(command: Command, path: string): Entry[] {
  const help = command.createHelp();
  const options = new Set([...command.options, ...help.visibleOptions(command)]);
  const commands = new Set([...command.commands, ...help.visibleCommands(command)]);
  return [
    [path, { aliases: [...command.aliases()].sort() }],
    ...command.registeredArguments.map((argument, i): Entry => [`${path} <${i + 1}>`, describeArgument(argument)]),
    ...[...options].map((option): Entry => [`${path} ${option.long ?? option.short}`, describeFlag(option, command)]),
    ...describeRoutines(command, path),
    ...[...commands].flatMap((inner) => describeCommand(inner, `${path} ${inner.name()}`)),
  ];
}

function describeArgument(argument: Argument): Traits {
  return {
    name: [argument.name()],
    takes: argument.variadic ? ["a value", "more values"] : ["a value"],
    required: argument.required ? ["yes"] : [],
    ...describeValues(argument),
  };
}

function describeFlag(option: Option, command: Command): Traits {
  // A flag that starts to take a value, or several, would swallow the argument after it, so the forms share no item.
  const value = option.variadic ? "a list" : "a value";
  const takes = option.required ? [value] : option.optional ? [value, "no value"] : ["nothing"];
  const { conflictsWith } = option as Option & { conflictsWith: string[] };
  const rivals = command.options.filter((other) => conflictsWith.includes(other.attributeName()));
  return {
    aliases: option.long && option.short ? [option.short] : [],
    takes,
    required: option.mandatory && option.defaultValue === undefined ? ["yes"] : [],
    conflicts: rivals.map((rival) => (rival.long ?? rival.short) as string).sort(),
    variable: option.envVar ? [option.envVar] : [],
    ...(option.required || option.optional ? describeValues(option) : {}),
  };
}

function describeValues(input: Argument | Option): Traits {
  const parse = (text: string): unknown => {
    try {
      return input.parseArg ? input.parseArg(text, undefined) : text;
    } catch (error) {
      return error;
    }
  };
  const refusal = parse(NONSENSE);
  const isOpen = !(refusal instanceof Error);
  const listed = isOpen ? undefined : /^Allowed choices are (.*)\.$/.exec(refusal.message)?.[1].split(", ");
  const choices = [...(input.argChoices ?? listed ?? [])].sort();
  const spellings = ((input instanceof Option && SPELLINGS[input.name()]) || [])
    .map((word) => [word, [parse(word)].flat()[0]])
    .filter(([word, meaning]) => typeof meaning === "string" && meaning !== word);
  const hasSamples = !isOpen && choices.length === 0;
  return {
    accepts: isOpen ? ["any text"] : hasSamples ? SAMPLES.filter((text) => !(parse(text) instanceof Error)) : [],
    choices,
    spellings: spellings.map(([word, meaning]) => `${word}=${JSON.stringify(meaning)}`),
    default: input.defaultValue === undefined ? [] : [JSON.stringify(input.defaultValue)],
    "default in help": /\(default: (.*)\)/.exec(input.description)?.[1].split(", ") ?? [],
  };
}

/**
 * `ashlar test` checks its routines and their methods only as it runs, so they are taken from the table in its help.
 */
function describeRoutines(command: Command, path: string): Entry[] {
  let help = "";
  command.configureOutput({ writeOut: (text) => (help += text) }).outputHelp();
  const rows = /^Routines\b.*:\n((?: {2}.*\n)+)/m.exec(help)?.[1].trimEnd().split("\n") ?? [];
  return rows.map((row) => {
    const [[name, ...aliases], methods = []] = row
      .trim()
      .split(/ {2,}/)
      .map((cell) => cell.split(", "));
    return [`${path} ${name}`, { aliases: aliases.sort(), methods: methods.sort() }];
  });
}
