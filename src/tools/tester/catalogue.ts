/** The routines that can be tested, and their methods, by name. */

import { ArgumentError, type Options } from "../../packages/ashlar/index.js";
import type { Routine } from "./routine.js";
import { BLAS } from "./routines/blas.js";
import { FACTORIZATIONS } from "./routines/factorizations.js";
import { ITERATIONS } from "./routines/iterations.js";
import { SPECTRA } from "./routines/spectra.js";
import { SYSTEMS } from "./routines/systems.js";

export const ROUTINES: ReadonlyMap<string, Routine> = new Map(
  Object.entries({ ...BLAS, ...FACTORIZATIONS, ...SYSTEMS, ...SPECTRA, ...ITERATIONS }),
);

export const DEFAULT_METHOD = "default";

/** The options that a method stands for. Only those that the common skip rules and defaults read are typed. */
export type MethodOptions = Options & { precision?: string; method?: string; pivoting?: unknown };

export function routinesNamed(word: string): Routine[] {
  const wanted = word.toLowerCase();
  const found = [...ROUTINES].filter(([name, { synonyms }]) => ["all", name, ...synonyms].includes(wanted));
  if (found.length > 0) return found.map(([, routine]) => routine);
  throw new ArgumentError(`There is no test of "${word}". Choose from ${[...ROUTINES.keys()].join(", ")} and all.`);
}

export function nameOf(routine: Routine): string {
  return [...ROUTINES].find(([, other]) => other === routine)?.[0] ?? "";
}

export function methodsOf(routine: Routine): string[] {
  return Object.keys(routine.methods ?? {});
}

/**
 * The options that a method stands for, or undefined if the routine lacks the method. "a+b" joins two methods that set
 * different options.
 */
export function optionsOf(routine: Routine, method: string): MethodOptions | undefined {
  if (method === DEFAULT_METHOD) return {};
  const names = method.split("+");
  if (!names.every((name) => methodsOf(routine).includes(name))) return undefined;
  const entries = names.flatMap((name) => Object.entries(routine.methods?.[name] ?? {}));
  return new Map(entries).size === entries.length ? Object.fromEntries(entries) : undefined;
}
