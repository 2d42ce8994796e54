// One call of a routine on an executor: it places the operands, reads the results, and checks the inputs afterwards.
//
// An executor is
//   place(A)       the operand that stands for the Matrix A; it must offer T, H and the structured views
//   gather(X)      the Matrix that a result or an operand stands for
//   options        what every call is given
//   sizes          the orders to sweep
//   sampleSize     the order at which every layout, structure and type of matrix is tried
//   shapes         further products [m, depth, n]
//   refusal(trial) optional: a part of the message with which the executor must refuse the trial, or undefined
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
  #operandTypes = [];
  #outputTypes = [];
  /** Whether the call asks for mixed precision. */
  isMixed = false;
  /** Whether a result has been read, or an error asserted. */
  hasChecked = false;

  constructor(executor) {
    this.executor = executor;
    this.options = executor.options;
  }

  /** Whether the call is in double precision. An output sets the type, and otherwise the widest operand does. */
  get isDouble() {
    return !(this.#outputTypes.length > 0 ? this.#outputTypes : this.#operandTypes).every(isSingle);
  }

  /** An operand with A's entries, or a `band` of them. If it is `expendable`, only its margins must survive. */
  operand(A, dtype, { layout = LAYOUTS[0], structure, band, expendable = false } = {}) {
    this.#operandTypes.push(dtype);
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
    this.#outputTypes.push(dtype);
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

  /** Asserts the error that the input calls for. */
  throws(call, expected) {
    assert.throws(call, expected);
    this.hasChecked = true;
  }

  finish() {
    for (const check of this.#checks) check();
  }

  #recorded(X) {
    this.hasChecked = true;
    this.executor.record?.(X);
    return X;
  }
}

export const NO_DOUBLE_PRECISION = "a GPU has no double precision";

/** The `refusal` of an executor on a GPU. */
export const refusalOfGpu = ({ isDouble, isMixed }) => (isDouble && !isMixed ? NO_DOUBLE_PRECISION : undefined);

function outcomeOf(trial, body) {
  const expected = () => trial.executor.refusal?.(trial);
  try {
    body(trial);
  } catch (error) {
    if (!expected() || error.code !== "argument" || !error.message.includes(expected())) throw error;
    return "refused";
  }
  assert.ok(!expected(), `the call was not refused with "${expected()}"`);
  assert.ok(trial.hasChecked, "the trial checked nothing");
  trial.finish();
  return "checked";
}

/**
 * Runs `body` with a new trial, and returns "checked", or "refused" if that was expected. A failure names the trial.
 */
export function attempt(executor, label, body) {
  try {
    return outcomeOf(new Trial(executor), body);
  } catch (cause) {
    throw new Error(`${label}: ${cause.message}`, { cause });
  }
}
