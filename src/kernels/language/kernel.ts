/** A kernel's description, from which a program is generated for each scalar type and instruction set. */

import type { ScalarType } from "../../matrix/scalar.js";
import type { Tuning } from "../tuning.js";
import { Builder } from "./builder.js";
import { Field } from "./field.js";
import type { Address, Program } from "./program.js";

/** What the function that describes a kernel receives. */
export interface Context<Parameter extends string = never> {
  readonly k: Builder;
  readonly field: Field;
  readonly tuning: Tuning;
  /** The address of each argument, which is stored as a double. A complex scalar is two consecutive arguments. */
  readonly args: Readonly<Record<Parameter, Address>>;
}

export const MAX_ARGUMENTS = 32;

let count = 0;

export class Kernel<const Parameters extends readonly string[] = readonly string[]> {
  readonly id: number = count++;

  constructor(
    readonly parameters: Parameters,
    private readonly describe: (context: Context<Parameters[number]>) => void,
  ) {}

  generate(type: ScalarType, tuning: Tuning): Program {
    const k = new Builder(type.precision, tuning.vectorBytes);
    const args = Object.fromEntries(this.parameters.map((name, i) => [name, k.frame.at(8 * i)]));
    this.describe({ k, field: new Field(k, type), tuning, args: args as Record<Parameters[number], Address> });
    return k.finish();
  }
}
