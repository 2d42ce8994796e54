/** The other level-3 routines of `ashlar/blas` beside its `gemm`. They take turns, and each one's best time counts. */

import type { DType, Matrix } from "ashlar";
import { copy, gemm, hemm, herk, trmm, trsm } from "ashlar/blas";
import { apply, type Check, minus, probe, scaled, solves } from "./checks.js";
import { positiveDefinite, random } from "./matrices.js";
import { startTable } from "./table.js";
import { rateOf, timeChecked, verdict } from "./timing.js";

/** The share of gemm's flop rate that each should reach. */
export const LEVEL_3_GOAL = { size: 3000, target: 0.85 };

interface Update {
  /** The real flops, divided by n³. */
  readonly weight: number;
  /** The timed call. It overwrites C, which starts as a copy of B. */
  run(A: Matrix, B: Matrix, C: Matrix): Check;
}

function gainedProduct(before: Matrix, after: Matrix, left: Matrix, right: Matrix): Check {
  return () => {
    const x = probe(after);
    return scaled(after, minus(apply(after, x), apply(before, x)), apply(left, apply(right, x)));
  };
}

const updates = {
  gemm: { weight: 2, run: (A, B, C) => gainedProduct(B, gemm(1, A, B, 1, C), A, B) },
  herk: {
    weight: 1,
    run: (A, B, C) => gainedProduct(B.hermitian("lower"), herk(1, A, 1, C.hermitian("lower")), A, A.H),
  },
  hemm: { weight: 2, run: (A, B, C) => gainedProduct(B, hemm(1, A.hermitian("lower"), B, 1, C), A, B) },
  trmm: {
    weight: 1,
    run(A, B, C): Check {
      const L = A.triangular("lower");
      trmm(1, L, C);
      return () => scaled(A, apply(C, probe(C)), apply(L, apply(B, probe(C))));
    },
  },
  trsm: {
    weight: 1,
    run(A, B, C): Check {
      const L = A.triangular("lower");
      trsm(1, L, C);
      return () => solves(L, apply(C, probe(C)), apply(B, probe(C)));
    },
  },
} satisfies Record<string, Update>;

type UpdateName = keyof typeof updates;

export const LEVEL_3 = Object.keys(updates) as UpdateName[];

export async function versusGemm(
  chosen: readonly UpdateName[],
  sizes: readonly number[],
  types: readonly DType[],
  rounds: number,
): Promise<void> {
  const names = [...new Set(["gemm" as const, ...chosen])];
  const columns = { routine: 0, n: 5, type: 10, "ours, ms": 0, "GFLOP/s": 0, "÷ gemm's": 0, target: 14 };
  const row = startTable("ashlar/blas beside its own gemm", columns);
  for (const n of sizes) {
    for (const dtype of types) {
      const times = await race(names, n, dtype, rounds);
      const rates = names.map((name, i) => rateOf(updates[name].weight * n ** 3, dtype, times[i]));
      for (const [i, name] of names.entries()) {
        const share = rates[i] / rates[0];
        const target = name === "gemm" ? "" : verdict(share, n, LEVEL_3_GOAL);
        row(name, n, dtype, Number(times[i].toPrecision(3)), rates[i].toFixed(0), share.toFixed(2), target);
      }
    }
  }
}

async function race(names: readonly UpdateName[], n: number, dtype: DType, rounds: number): Promise<number[]> {
  const [A, B] = [positiveDefinite(n, dtype), random(n, n, dtype, 2)];
  const C = B.clone();
  const best = names.map(() => Infinity);
  for (let round = 0; round < rounds; round++) {
    for (const [i, name] of names.entries()) {
      copy(B, C);
      const { ms } = await timeChecked(name, () => updates[name].run(A, B, C));
      best[i] = Math.min(best[i], ms);
    }
  }
  return best;
}
