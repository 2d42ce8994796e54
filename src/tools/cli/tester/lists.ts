/** The lists and ranges that `ashlar test` sweeps over. */

import { InvalidArgumentError, Option } from "commander";
import type { Dim } from "../../tester/routine.js";
import { parseCount, parseNumber } from "../arguments/flags.js";

const LONGEST_RANGE = 10_000;

/** A flag that takes items between commas, and may be repeated. */
export function listFlag<T>(flags: string, description: string, parseItem: (text: string) => T[]): Option {
  return new Option(flags, description).argParser<T[]>((text, earlier = []) => [
    ...earlier,
    ...text.split(",").flatMap((item) => parseItem(item.trim())),
  ]);
}

/** Makes a parser for a number, or for a range from:to:step with both ends. */
export function rangeOf(parse: (text: string) => number): (text: string) => number[] {
  return (text) => {
    const parts = text.split(":");
    if (parts.length === 1) return [parse(text)];
    if (parts.length !== 3) throw new InvalidArgumentError("A range is from:to:step, such as 1000:5000:1000.");
    const [from, to, step] = parts.map(parse);
    if (from > to || step === 0) throw new InvalidArgumentError("A range must rise, by a step above 0.");
    const count = Math.floor((to - from) / step) + 1;
    if (count > LONGEST_RANGE) throw new InvalidArgumentError(`A range may have ${LONGEST_RANGE} values at most.`);
    return Array.from({ length: count }, (_, i) => from + i * step);
  };
}

/** Parses N, MxN or MxNxK. Ranges in several places advance together. */
export function parseDims(text: string): Dim[] {
  const ranges = text.split(/[x×]/i).map(rangeOf(parseCount));
  const count = Math.max(...ranges.map(({ length }) => length));
  if (ranges.length > 3) throw new InvalidArgumentError("It must be N, MxN or MxNxK.");
  if (ranges.some(({ length }) => length !== 1 && length !== count)) {
    throw new InvalidArgumentError("Ranges that are joined by x must be equally long.");
  }
  return Array.from({ length: count }, (_, i) => {
    const [m, n = m, k] = ranges.map((range) => range[i] ?? range[0]);
    return { m, n, k };
  });
}

export function parseCond(text: string): number {
  const cond = parseNumber(text);
  if (cond >= 1 && cond < Infinity) return cond;
  throw new InvalidArgumentError("It must be a number from 1 up.");
}

export function oneOf<T extends string>(names: readonly T[], short: Record<string, T> = {}): (text: string) => T[] {
  const meanings = new Map([...names.map((name): [string, T] => [name, name]), ...Object.entries(short)]);
  return (text) => {
    const name = meanings.get(text);
    if (name) return [name];
    throw new InvalidArgumentError(`Allowed choices are ${[...meanings.keys()].join(", ")}.`);
  };
}
