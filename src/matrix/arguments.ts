/** Checks of the plain values that callers pass: counts, choices and options objects. */

import { ArgumentError } from "./errors.js";

/** Describes a value for an error message. */
export function describe(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value.length > 40 ? `${value.slice(0, 40)}…` : value);
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value === "function") return "a function";
  if (typeof value !== "object" || value === null) return String(value);
  const name = value.constructor?.name?.replace(/^_/, "") ?? "Object";
  return `${/^[AEIO]/.test(name) ? "an" : "a"} ${name}`;
}

export function checkInteger(name: string, value: unknown, least: number, most: number = Infinity): number {
  if (typeof value === "number" && Number.isSafeInteger(value) && value >= least && value <= most) return value;
  const range = most < Infinity ? ` from ${least} to ${most}` : least > -Infinity ? ` of at least ${least}` : "";
  throw new ArgumentError(`${name} must be an integer${range}, but is ${describe(value)}.`);
}

export function checkChoice<const T>(name: string, value: unknown, choices: readonly T[]): T {
  if (choices.includes(value as T)) return value as T;
  throw new ArgumentError(`${name} must be one of ${choices.map(describe).join(", ")}, but is ${describe(value)}.`);
}

export function checkBoolean(name: string, value: unknown): boolean {
  return checkChoice(name, value, [true, false]);
}

/** Accepts undefined, or an options object whose keys are all known. */
export function checkKeys(routine: string, options: unknown, known: readonly string[]): void {
  if (options === undefined) return;
  if (typeof options !== "object" || options === null || Array.isArray(options) || ArrayBuffer.isView(options)) {
    throw new ArgumentError(`The last argument of ${routine} must be an options object, but is ${describe(options)}.`);
  }
  for (const key in options) {
    if (!known.includes(key)) {
      throw new ArgumentError(`${routine} has no option "${key}". Its options are: ${known.join(", ")}.`);
    }
  }
}

/** The bytes in a size such as "256MiB". "MiB" and "M" count in powers of 1024, and "MB" in powers of 1000. */
export function parseSize(size: unknown): number {
  const [, digits, prefix = "", suffix = ""] = /^\s*(\d+\.?\d*|\.\d+)\s*([kmgt])?(ib|b)?\s*$/i.exec(String(size)) ?? [];
  const unit = (suffix.toLowerCase() === "b" ? 1000 : 1024) ** " kmgt".indexOf(prefix.toLowerCase());
  const bytes = typeof size === "number" ? size : typeof size === "string" ? Number(digits) * unit : NaN;
  if (bytes >= 1 && bytes < Infinity) return Math.floor(bytes);
  throw new ArgumentError(`memory must be a number of bytes or a size such as "256MiB", but is ${describe(size)}.`);
}
