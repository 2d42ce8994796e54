/**
 * What the worker of each contestant does: it times a call on the library's own kind of matrix, and checks the result.
 */

import type { Matrix } from "ashlar";
import { messageOf } from "../../src/matrix/errors.js";
import { column, isEigenbasis, isProduct, isSvd, solves } from "../checks.js";
import { routines } from "../routines.js";
import type { BrowserRoutine, Notice, Outcome, Request } from "./protocol.js";

/** The results are the product; x; the values and the vectors; U, s and Vᴴ. */
export interface Contestant<M, Result = M> extends Record<BrowserRoutine, (...operands: M[]) => Awaitable<Result[]>> {
  /** Neither conversion is timed. Values become a column. */
  from(A: Matrix): Awaitable<M>;
  to(result: Result): Awaitable<Matrix>;
  /** For a library that does not leave its matrices to the garbage collector. */
  free?(matrix: M | Result): void;
}

type Awaitable<T> = T | Promise<T>;

const entriesOf = (x: Matrix): number[] => Array.from(x.toTypedArray());

const residuals: Record<BrowserRoutine, (...operandsAndResults: Matrix[]) => number> = {
  matmul: isProduct,
  solve: (A, b, x) => solves(A, column(x), column(b)),
  eigh: (A, values, V) => isEigenbasis(A, entriesOf(values), V),
  svd: (A, U, s, Vh) => isSvd(A, U, entriesOf(s), Vh),
};

const send = (message: Notice | Outcome): void => self.postMessage(message);

export function compete<M, Result>(contestant: Contestant<M, Result>): void {
  self.onmessage = ({ data }): Promise<void> =>
    attempt(contestant, data).then(send, (thrown) => send({ failure: messageOf(thrown) }));
}

async function attempt<M, Result>(contestant: Contestant<M, Result>, { routine, n }: Request): Promise<Outcome> {
  const operands = routines[routine].operands(n, "float64");
  const converted = await Promise.all(operands.map(contestant.from));
  send("started");
  const start = performance.now();
  const results = await contestant[routine](...converted);
  const ms = performance.now() - start;
  send("ended");
  const residual = residuals[routine](...operands, ...(await Promise.all(results.map(contestant.to))));
  for (const matrix of [...converted, ...results]) contestant.free?.(matrix);
  return { ms, residual };
}
