/** The examples that `--help` shows. */

import type { Command } from "commander";

/** The examples of each command. The first of each also appears in the program's own help. */
const EXAMPLES: Readonly<Record<string, readonly string[]>> = {
  solve: [
    "ashlar solve A.mtx b.mtx -o x.npy",
    "ashlar solve A.npy b.npy --precision mixed",
    "ashlar solve K.mtx --method cg --preconditioner ic --plot history.svg",
    "ashlar solve A.npz b.npy --method gmres --restart 60 --rtol 1e-10",
    "ashlar solve A.npy --memory 256MiB",
    "mpirun -n 4 ashlar solve A.npy --mpi --grid 2x2",
  ],
  lstsq: ["ashlar lstsq A.mtx b.mtx", "ashlar lstsq A.npy B.npy --rcond 1e-10 -o X.npy"],
  inv: ["ashlar inv A.npy -o X.npy", "ashlar inv K.mtx --assume positive-definite --json"],
  matmul: ["ashlar matmul A.npy B.npy -o C.npy --threads 4", "ashlar matmul A.npy B.npy --memory 2GiB -o C.npy"],
  factor: ["ashlar factor lu A.npy -o F.npz", "ashlar factor cholesky K.mtx"],
  eigh: [
    "ashlar eigh K.mtx --b M.mtx --subset-index 0:10 -o modes.npz",
    "ashlar eigh K.mtx --values-only --plot spectrum.svg",
  ],
  eig: ["ashlar eig A.mtx --values-only --plot spectrum.svg", "ashlar eig A.npy -o R.npz"],
  svd: ["ashlar svd A.npy -o R.npz", "ashlar svd A.npy --values-only --plot spectrum.svg"],
  pca: [
    "ashlar pca iris.csv -k 2 --label species --plot scores.svg",
    "ashlar pca X.npy -k 0.95 --standardize -o scores.csv",
  ],
  kpca: [
    "ashlar kpca iris.csv -k 2 --label species --sigma 1.5 -o scores.csv",
    "ashlar kpca X.npy --kernel polynomial --degree 2 --plot scores.svg",
  ],
  keca: [
    "ashlar keca iris.csv -k 3 --label species --standardize --json",
    "ashlar keca K.npy --kernel precomputed -o scores.npy",
  ],
  convert: [
    "ashlar convert A.mtx A.npy",
    "ashlar convert F.npz:L L.mtx --dtype float32",
    "ashlar convert A.mtx A.npz --sparse",
  ],
  info: ["ashlar info A.mtx --plot A.svg", "ashlar info A.npy --quick --json", "ashlar info"],
  tune: ["ashlar tune", "ashlar tune --backend wasm --seconds 30", "ashlar tune --target gpu -o profile.json"],
  test: [
    "ashlar test gemm solve --dim 1000:5000:1000 --type s,d",
    "ashlar test qr --dim 2000x200 --method all --cond 1e2,1e6 --json",
    "mpirun -n 4 ashlar test lu --mpi --grid 2x2,1x4 --tile-size 128,256",
  ],
};

/** Call this once the program has all its commands. */
export function addExamples(program: Command): void {
  const section = (lines: readonly string[]): string => ["\nExamples:", ...lines].join("\n  ");
  for (const command of program.commands) command.addHelpText("after", section(EXAMPLES[command.name()]));
  program.addHelpText("after", section(program.commands.map((command) => EXAMPLES[command.name()][0])));
}
