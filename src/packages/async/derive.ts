/**
 * Derives an asynchronous routine from the name of a synchronous one. A mapped type would lose the routine's type
 * parameters, which TypeScript carries over only from a function's argument to its result: hence `unary` and `binary`.
 * They also narrow the operands to what a worker can take, which leaves out distributed and disk matrices.
 */

import type { MatrixLike } from "../../matrix/matrix.js";
import type { Entry } from "../../matrix/rows.js";
import type * as Dense from "../ashlar/index.js";
import type * as Sparse from "../sparse/index.js";
import type * as Spectral from "../spectral/index.js";
import { callRemotely } from "./remote.js";
import { refuseFunctions } from "./sparse.js";
import type { Abortable, Async } from "./types.js";

type Sync = typeof Dense & typeof Spectral;

/** The routine of this name, run on the coordinator. It is typed as the synchronous routine, but returns a promise. */
export function remote<Name extends keyof Sync>(name: Name): Sync[Name] {
  return named(name, (...args) => callRemotely(name, args));
}

/** The sparse solver of this name, run on the coordinator. The caller declares its type. */
export function iterative<Routine>(name: keyof typeof Sparse): Routine {
  return named(name, async (...args) => {
    refuseFunctions(name, args);
    return callRemotely(name, args);
  });
}

function named<Routine>(name: string, routine: (...args: unknown[]) => Promise<unknown>): Routine {
  return Object.defineProperty(routine, "name", { value: name }) as Routine;
}

export function unary<A, Options, Result>(
  routine: (A: A, options?: Options) => Result,
): (A: A & MatrixLike, options?: Options & Abortable) => Promise<Async<Result>> {
  return routine as never;
}

export function binary<A, B, Options, Result>(
  routine: (A: A, B: B, options?: Options) => Result,
): (A: A & MatrixLike, B: B & (MatrixLike | Entry), options?: Options & Abortable) => Promise<Async<Result>> {
  return routine as never;
}
