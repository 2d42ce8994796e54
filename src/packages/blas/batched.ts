/** Many small products, spread over the threads. */

import { inType, rescale } from "../../algorithms/blas/elementwise.js";
import { describe } from "../../matrix/arguments.js";
import { ArgumentError, ShapeError } from "../../matrix/errors.js";
import { Matrix } from "../../matrix/matrix.js";
import { type Complex, equals, promote } from "../../matrix/scalar.js";
import type { Job } from "../../planning/job.js";
import type { Options } from "../../planning/options.js";
import { planCall } from "../../planning/plan.js";
import { finished, run } from "../../planning/run.js";
import { traced } from "../../planning/trace.js";
import type { TaskFlow } from "../../tasks/flow.js";
import { blas } from "../../tasks/operations/blas.js";
import type { Tile } from "../../tasks/tile.js";
import { type Input, operand, vectorOperand } from "../ashlar/arguments/operands.js";
import { checkOptions } from "../ashlar/arguments/options.js";
import type { AnyMatrix } from "../ashlar/arguments/stored.js";
import { gemm, plainOutput } from "./multiply.js";
import { BATCH } from "./tuning.js";
import {
  type Coefficient,
  coefficientOf,
  type Output,
  outputOf,
  requireApart,
  requireFit,
  requireProductShapes,
  requireWhole,
} from "./update.js";

type Item<M = AnyMatrix> = Readonly<Record<"A" | "B" | "C", M>>;

const ROUTINE = "gemmBatched";

/**
 * Cs[i] = α·As[i]·Bs[i] + β·Cs[i] for every i. The shapes and types may differ from one to the next. In memory each
 * product runs whole on one thread; with a `tileSize`, or with a distributed or disk matrix, they run in turn as
 * `gemm`.
 */
export function gemmBatched<Cs extends readonly Output[]>(
  alpha: Coefficient,
  As: readonly Input[],
  Bs: readonly Input[],
  beta: Coefficient,
  Cs: Cs,
  options?: Options,
): Cs {
  checkOptions(ROUTINE, options);
  const stray = [As, Bs, Cs].findIndex((list) => !Array.isArray(list));
  if (stray >= 0) throw new ArgumentError(`${ROUTINE} takes lists of matrices, not ${describe([As, Bs, Cs][stray])}.`);
  if (As.length !== Cs.length || Bs.length !== Cs.length) {
    throw new ShapeError(`${ROUTINE} needs lists of one length, but got ${As.length}, ${Bs.length} and ${Cs.length}.`);
  }
  const items = Array.from(Cs, (output, i): Item => {
    const name = `${ROUTINE}, at index ${i},`;
    const [A, B, C] = [operand(As[i]), vectorOperand(Bs[i]), outputOf(name, "C", output)];
    requireProductShapes(name, A, B, C);
    plainOutput(name, A, B, C);
    requireWhole(name, "C", C);
    requireFit(name, A, C);
    requireFit(name, B, C);
    return { A, B, C };
  });
  const strictest = (items.find(({ C }) => !C.type.isComplex) ?? items[0])?.C;
  if (!strictest) return finished(options, Cs);
  const [a, b] = [coefficientOf("alpha", alpha, strictest), coefficientOf("beta", beta, strictest)];
  const outputs = items.map(({ C }) => C);
  requireApart(ROUTINE, outputs, items.map(({ A }) => A).concat(items.map(({ B }) => B)));

  const isWhole = options?.tileSize === undefined && items.every(isInMemory);
  const step = isWhole ? BATCH.itemsInCall : 1;
  traced(options, () => {
    for (let first = 0; first < items.length; first += step) {
      const part = items.slice(first, first + step);
      const report = options?.onProgress;
      const onProgress = report && ((done: number): void => report((first + done * part.length) / items.length));
      const settings = { ...options, onProgress };
      if (!isWhole) gemm(a, part[0].A, part[0].B, b, part[0].C, settings);
      else run(planCall(ROUTINE, [], jobOf(part), settings), (flow) => multiplyAll(flow, a, part as Item<Matrix>[], b));
    }
  });
  return Cs;
}

function isInMemory(item: Item): item is Item<Matrix> {
  return item.A instanceof Matrix && item.B instanceof Matrix && item.C instanceof Matrix;
}

const productsOf = ({ A, C }: Item): number => C.rows * C.cols * A.cols;

function jobOf(items: readonly Item[]): Job {
  let [tileSize, products, visits] = [1, 0, 0];
  for (const item of items) {
    const { A, C } = item;
    tileSize = Math.max(tileSize, C.rows, C.cols, A.cols);
    products += productsOf(item);
    visits += A.cols * (C.rows + C.cols);
  }
  const type = items.map(({ C }) => C.type).reduce(promote);
  return { kind: "product", type, extents: [tileSize], products, visits, tileSize, isBatch: true };
}

function multiplyAll(flow: TaskFlow, alpha: Complex, items: readonly Item<Matrix>[], beta: Complex): void {
  let task = { items: [] as Item<Tile>[], products: 0 };
  const submit = (): void => {
    if (task.items.length > 0) flow.submit(blas.gemmBatch, { alpha, beta, items: task.items });
    task = { items: [], products: 0 };
  };
  const outputs = items.map((item) => {
    const C = flow.input(item.C);
    if (productsOf(item) === 0 || equals(alpha, 0)) rescale(flow, beta, C);
    else {
      const A = inType(flow, flow.input(item.A), C.type).at(0, 0);
      const B = inType(flow, flow.input(item.B), C.type).at(0, 0);
      task.items.push({ A, B, C: C.at(0, 0) });
      task.products += productsOf(item);
      if (task.products >= BATCH.products || task.items.length === BATCH.items) submit();
    }
    return C;
  });
  submit();
  for (const C of outputs) flow.keep(C);
}
