/**
 * A vendor's level-3 BLAS through `koffi`. It is called as Fortran would call it: every library has those symbols, and
 * an integer that is passed by address, in eight little-endian bytes, suits 32-bit and 64-bit builds alike.
 */

import type * as Koffi from "koffi";
import type { Prefix } from "./blas-prefixes.js";
import { builtin } from "./builtins.js";
import { type Ffi, loadFfi, withoutTermination } from "./native.js";

/**
 * Every routine takes its flags, then its sizes, then its scalars and matrices. A matrix is two arguments: its address
 * and its leading dimension.
 */
const ROUTINES = {
  gemm: { prefixes: "sdcz", flags: 2, argumentCount: 13 },
  syrk: { prefixes: "sdcz", flags: 2, argumentCount: 10 },
  herk: { prefixes: "cz", flags: 2, argumentCount: 10 },
  trsm: { prefixes: "sdcz", flags: 4, argumentCount: 11 },
} as const;
export type Routine = keyof typeof ROUTINES;

/** Where a real scalar is expected, the imaginary part goes unread. */
export interface BlasScalar {
  readonly re: number;
  readonly im: number;
}

/** A column-major matrix whose columns start `stride` entries apart. */
export interface BlasMatrix {
  readonly address: number;
  readonly stride: number;
}

/**
 * Called with the argument 1, each of these functions stops a library from using threads of its own. Some apply only to
 * the calling thread, so every thread calls them.
 */
const THREAD_LIMITS = [
  "openblas_set_num_threads",
  "bli_thread_set_num_threads",
  "MKL_Set_Num_Threads_Local",
  "BLASSetThreading",
  "omp_set_num_threads",
];

/** Fortran passes arguments by address, so each is stored in a slot of this size, which fits a complex scalar. */
const SLOT_BYTES = 16;
const RTLD_LAZY = 1;

/** A name that means the same library in any working directory. A bare name is left to the system's search. */
export function locateLibrary(path: string): string {
  const { basename, resolve } = builtin("path");
  return basename(path) === path ? path : resolve(path);
}

export class Blas {
  private readonly koffi: Ffi;
  private readonly routines = new Map<string, (...args: number[]) => void>();
  private readonly slots = new DataView(new ArrayBuffer(ROUTINES.gemm.argumentCount * SLOT_BYTES));
  private readonly slotsAddress: number;

  /** Opens a library for this thread, or throws an error that gives the reason. */
  static open(path: string): Blas {
    return withoutTermination(() => new Blas(path));
  }

  private constructor(path: string) {
    if (builtin("os").endianness() !== "LE") throw new Error("this processor is big-endian");
    this.koffi = loadFfi();
    this.slotsAddress = this.addressOf(new Uint8Array(this.slots.buffer));
    const library = this.koffi.load(path);
    // koffi closes a library when the thread that loaded it ends. This extra reference is never released, because the
    // library's own threads may still be running then.
    find(this.koffi.load(null), "intptr_t dlopen(const char *, int)")?.(path, RTLD_LAZY);
    for (const [routine, { prefixes, flags, argumentCount }] of Object.entries(ROUTINES)) {
      const parameters = Array(argumentCount + flags).fill("intptr_t");
      for (const prefix of prefixes) {
        const bound = find(library, `void ${prefix}${routine}_(${parameters})`);
        if (!bound) throw new Error(`it has no routine ${prefix}${routine}_`);
        this.routines.set(prefix + routine, bound);
      }
    }
    // A serial build of OpenBLAS has no locks by default, and then hands the same buffer to concurrent callers.
    if (find(library, "int openblas_get_parallel()")?.() === 0) {
      throw new Error("it is a serial build of OpenBLAS, and only the pthread and OpenMP builds are thread-safe");
    }
    for (const name of THREAD_LIMITS) find(library, `void ${name}(intptr_t)`)?.(1);
  }

  addressOf(data: ArrayBufferView): number {
    return Number(this.koffi.address(data));
  }

  /** Calls a routine. The arguments must be legal, because a library may end the process on an illegal one. */
  call(prefix: Prefix, routine: Routine, flags: string, sizes: number[], operands: (BlasScalar | BlasMatrix)[]): void {
    const { slots } = this;
    const args: number[] = [];
    const nextSlot = (): number => {
      const offset = args.length * SLOT_BYTES;
      args.push(this.slotsAddress + offset);
      return offset;
    };
    const pushInteger = (value: number): void => {
      const offset = nextSlot();
      slots.setUint32(offset, value, true);
      slots.setUint32(offset + 4, 0);
    };
    const pushScalar = ({ re, im }: BlasScalar): void => {
      const offset = nextSlot();
      const [store, bytes] = isDouble(prefix) ? [slots.setFloat64, 8] : [slots.setFloat32, 4];
      store.call(slots, offset, re, true);
      store.call(slots, offset + bytes, im, true);
    };

    for (const flag of flags) pushInteger(flag.charCodeAt(0));
    for (const size of sizes) pushInteger(size);
    for (const operand of operands) {
      if ("re" in operand) pushScalar(operand);
      else {
        args.push(operand.address);
        pushInteger(operand.stride);
      }
    }
    // Fortran expects the length of each flag after the other arguments.
    for (const flag of flags) args.push(flag.length);
    (this.routines.get(prefix + routine) as (...args: number[]) => void)(...args);
  }
}

export function isDouble(prefix: Prefix): boolean {
  return prefix === "d" || prefix === "z";
}

function find(library: Koffi.LibraryHandle, prototype: string): ReturnType<Koffi.LibraryHandle["func"]> | undefined {
  try {
    return library.func(prototype);
  } catch {
    return undefined;
  }
}
