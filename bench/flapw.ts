/** `hamiltonianOverlap` beside our complex gemm. */

import { add, type Matrix, matmul, scale } from "ashlar";
import { hamiltonianOverlap } from "ashlar/flapw";
import { apply, type Check, column, isProduct, scaled } from "./checks.js";
import { hermitian, random } from "./matrices.js";
import { startTable } from "./table.js";
import { rateOf, timeChecked, verdict } from "./timing.js";

const [ATOMS, LOCAL_FUNCTIONS] = [64, 49];
export const FLAPW_GOAL = { size: 2256, target: 0.8 };
const dtype = "complex128";

export async function flapw(waves: number, rounds: number): Promise<void> {
  const atoms = Array.from({ length: ATOMS }, (_, a) => ({
    A: random(LOCAL_FUNCTIONS, waves, dtype, 3 * a),
    B: random(LOCAL_FUNCTIONS, waves, dtype, 3 * a + 1),
    Taa: hermitian(LOCAL_FUNCTIONS, dtype),
    Tab: random(LOCAL_FUNCTIONS, LOCAL_FUNCTIONS, dtype, 3 * a + 2),
    Tbb: hermitian(LOCAL_FUNCTIONS, dtype),
    u: new Float64Array(LOCAL_FUNCTIONS).fill(0.5),
  }));
  const square = random(waves, waves, dtype, 1);
  const x = random(waves, 1, dtype, 3);
  const sums = atoms.map(({ A, B, Taa, Tab, Tbb }) => {
    const [a, b] = [matmul(A, x), matmul(B, x)];
    const ofH = add(
      matmul(A.H, add(matmul(Taa, a), matmul(Tab, b))),
      matmul(B.H, add(matmul(Tab.H, a), matmul(Tbb, b))),
    );
    return [ofH, add(matmul(A.H, a), scale(matmul(B.H, b), 0.25))] as Matrix[];
  });
  const images = [0, 1].map((i) => sums.map((sum) => sum[i]).reduce((a, b) => add(a, b)));

  const assembly = (): Check => {
    const { H, S } = hamiltonianOverlap(atoms);
    const errorOf = (M: Matrix, i: number): number => scaled(M, apply(M, column(x)), column(images[i]));
    return () => Math.max(errorOf(H, 0), errorOf(S, 1));
  };
  const product = (): Check => {
    const C = matmul(square, square);
    return () => isProduct(square, square, C);
  };
  let [ours, gemm] = [Infinity, Infinity];
  for (let round = 0; round < rounds; round++) {
    ours = Math.min(ours, (await timeChecked("hamiltonianOverlap", assembly)).ms);
    gemm = Math.min(gemm, (await timeChecked("matmul", product)).ms);
  }
  const flops = ATOMS * LOCAL_FUNCTIONS * waves * (5 * waves + 6 * LOCAL_FUNCTIONS);
  const [rate, gemmRate] = [rateOf(flops, dtype, ours), rateOf(2 * waves ** 3, dtype, gemm)];
  const columns = { N_G: 5, "ours, ms": 0, "GFLOP/s": 0, "gemm's": 0, "÷ gemm's": 0, target: 14 };
  const row = startTable(`H and S for ${ATOMS} atoms with ${LOCAL_FUNCTIONS} local functions`, columns);
  row(
    waves,
    ours.toFixed(0),
    rate.toFixed(0),
    gemmRate.toFixed(0),
    (rate / gemmRate).toFixed(2),
    verdict(rate / gemmRate, waves, FLAPW_GOAL),
  );
}
