// One call of a routine on an executor: it places the operands, reads the results, and checks the inputs afterwards.
//
// An executor is
//   place(A)       the operand that stands for the Matrix A; it must offer T, H and the structured views
//   gather(X)      the Matrix that a result or an operand stands for
//   options        what every call is given
//   sizes          the orders to sweep
//   sampleSize     the order at which every layout, structure and type of matrix is tried
//   shapes         optional: further products [m, depth, n]
//   portion        optional: { parts, part }, to run only that part of the variants of a long sweep
//   isSingle       optional: a call with an operand in double precision may be refused
//   record(X)      optional: sees every result as a Dense, so that two runs can be compared

import assert from "node:assert/strict";
import { isStored, LAYOUTS, poisoned, store, storeBand, structuredView } from "./matrices.js";
import { Dense, isComplex, isSingle } from "./reference.js";

const bitsOf = (data) => new Int32Array(data.buffer, data.byteOffset, data.byteLength / 4);

function haveSameBits(a, b) {
  const other = bitsOf(b);
  return bitsOf(a).every((word, at) => word === other[at]);
}

/** The matrix of which the layout's view has A's entries. */
function laidOut(A, dtype, layout, band) {
  const entries = layout.view ? A[layout.view] : A;
  if (!band) return store(entries, dtype, layout);
  return storeBand(entries, dtype, layout, layout.view ? { lower: band.upper, upper: band.lower } : band);
}

class Trial {
  #checks = [];
  hasDouble = false;

  constructor(executor) {
    this.executor = executor;
    this.options = executor.options;
  }

  /** An operand with A's entries, or a `band` of them. If it is `expendable`, only its margins must survive. */
  operand(A, dtype, { layout = LAYOUTS[0], structure, band, expendable = false } = {}) {
    this.hasDouble ||= !isSingle(dtype);
    const { data, matrix } = laidOut(structure ? poisoned(A, structure) : A, dtype, layout, band);
    const placed = this.executor.place(matrix);
    const [before, contents] = [data.slice(), matrix.toTypedArray()];
    this.#checks.push(() => {
      if (expendable) {
        const marginsHold = before.every((x, at) => !Number.isNaN(x) || Number.isNaN(data[at]));
        assert.ok(marginsHold, "the margin of an input was changed");
        return;
      }
      assert.ok(haveSameBits(data, before), "an input or its margin was changed");
      if (placed !== matrix) assert.deepEqual(this.executor.gather(placed).toTypedArray(), contents);
    });
    const view = layout.view ? placed[layout.view] : placed;
    return structure ? structuredView(view, structure) : view;
  }

  /** An operand to update in place. Its margin must survive, and so must whatever its structure does not store. */
  output(A, dtype, { layout = LAYOUTS[0], structure, band } = {}) {
    const isFixed = (i, j) => !isStored(structure, i, j) || (i === j && structure.kind === "unit-triangular");
    // A routine may read the imaginary part of a Hermitian diagonal no more than an input's.
    const entries = structure ? poisoned(A, structure).map((x, i, j) => (isFixed(i, j) ? [i + 2, j + 2] : x)) : A;
    const { data, matrix } = laidOut(entries, dtype, layout, band);
    const inside = laidOut(new Dense(A.rows, A.cols), dtype, layout, band).data;
    const placed = this.executor.place(matrix);
    const view = layout.view ? placed[layout.view] : placed;
    const fixedPart = () => Dense.from(this.executor.gather(view)).map((x, i, j) => (isFixed(i, j) ? x : 0));
    const before = structure && fixedPart();
    this.#checks.push(() => {
      const marginsHold = inside.every((x, at) => x === 0 || Number.isNaN(data[at]));
      assert.ok(marginsHold, "the margin of an output was changed");
      if (structure) assert.deepEqual(fixedPart(), before, "the other triangle was changed");
    });
    return structure ? structuredView(view, structure) : view;
  }

  matrix(result, dtype) {
    const gathered = this.executor.gather(result);
    assert.equal(gathered.dtype, dtype);
    return this.#recorded(Dense.from(gathered));
  }

  /** As a 1×1 table. */
  scalar(result, dtype = "float64") {
    assert.equal(typeof result, isComplex(dtype) ? "object" : "number");
    return this.#recorded(Dense.scalar(result));
  }

  finish() {
    for (const check of this.#checks) check();
  }

  #recorded(X) {
    this.executor.record?.(X);
    return X;
  }
}

/** Runs `body` with a new trial. A failure names the trial. */
export function attempt(executor, label, body) {
  const trial = new Trial(executor);
  try {
    body(trial);
    trial.finish();
  } catch (cause) {
    if (executor.isSingle && trial.hasDouble && /GPU has no double precision/.test(cause.message)) return;
    throw new Error(`${label}: ${cause.message}`, { cause });
  }
}
