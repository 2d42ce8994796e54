/** Makes the s, d, c and z forms of a routine. */

import { type ScalarType, scalarTypes } from "../../matrix/scalar.js";
import { traced } from "../../planning/trace.js";
import { PREFIXES } from "../../platform/blas-prefixes.js";
import { orInfo } from "./arguments.js";
import { LapackCall, type Routine, type RoutineName } from "./call.js";
import type { Forms } from "./signatures.js";

/** Makes a function for each scalar type, named `nameOf` the type's letter. */
export function forEachType(
  nameOf: (letter: string) => string,
  run: (name: string, type: ScalarType, values: unknown[]) => number | undefined,
): unknown[] {
  return scalarTypes.map((type) => {
    const name = nameOf(PREFIXES[type.id]);
    return Object.defineProperty((...values: unknown[]) => run(name, type, values), "name", { value: name });
  });
}

export function forms<Name extends RoutineName>(routine: Routine<Name>): Forms<Name> {
  const names = routine.parameters.split(" ");
  return forEachType(
    (letter) => letter + routine.name,
    (name, type, values) => {
      const call = new LapackCall(name, type, names, values);
      const work = routine.hasInfo ? orInfo(() => routine.prepare(call)) : routine.prepare(call);
      return typeof work === "number" ? work : traced(call.options, work);
    },
  ) as Forms<Name>;
}
