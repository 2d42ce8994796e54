/** What one thread needs in order to run kernels: its linked kernels and its scratch memory. */

import { type ScalarType, scalarTypes } from "../matrix/scalar.js";
import { Arena } from "./arena.js";
import type { Backend } from "./backend.js";
import { type Kernel, MAX_ARGUMENTS } from "./language/kernel.js";
import type { Tuning } from "./tuning.js";

const SCRATCH_CHUNK_BYTES = 6 * 2 ** 20;

export class Core {
  readonly tuning: Tuning;
  readonly scratch: Arena;
  private readonly linked: ((frame: number) => void)[] = [];
  private readonly frameAddress: number;
  private readonly frame: Float64Array;

  constructor(readonly backend: Backend) {
    this.tuning = backend.tuning;
    this.scratch = new Arena(backend, SCRATCH_CHUNK_BYTES);
    const { address, buffer, origin } = backend.reserve(8 * MAX_ARGUMENTS);
    this.frameAddress = address;
    this.frame = new Float64Array(buffer, address - origin, MAX_ARGUMENTS);
  }

  /** Runs a kernel, which is generated on first use. Nothing checks the addresses from here on. */
  run<Parameters extends readonly string[]>(
    kernel: Kernel<Parameters>,
    type: ScalarType,
    ...args: { [Position in keyof Parameters]: number }
  ): void {
    const slot = kernel.id * scalarTypes.length + type.id;
    this.linked[slot] ??= this.backend.link(kernel.generate(type, this.tuning));
    for (let i = 0; i < args.length; i++) this.frame[i] = args[i];
    this.linked[slot](this.frameAddress);
  }
}
