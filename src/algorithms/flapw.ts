/** The Hamiltonian and overlap matrices of FLAPW, by the refined HSDLA (Davidović et al., algorithm 3). */

import { type Complex, ONE, ZERO } from "../matrix/scalar.js";
import type { TaskFlow } from "../tasks/flow.js";
import type { Tiles } from "../tasks/tiles.js";
import { copy, scaleRowsAndColumns } from "./blas/elementwise.js";
import { multiply } from "./blas/multiply.js";
import { ones } from "./blas/norms.js";

/** One atom's matrices. They all have one type, and no structure. */
export type AtomTiles = Readonly<Record<"A" | "B" | "Taa" | "Tab" | "Tbb", Tiles>>;

const HALF: Complex = { re: 0.5, im: 0 };

/**
 * Writes the stored triangles of H and S. The atoms' A and B are stacked, so that nearly all the work is in five long
 * products, and X is the one work buffer.
 * @param u The stacked moduli of the atoms' diagonals.
 */
export function assemble(flow: TaskFlow, atoms: readonly AtomTiles[], u: Tiles, H: Tiles, S: Tiles): void {
  const [A, B, X] = [0, 1, 2].map(() => flow.temporary(H.type, u.height, H.width, "row"));
  forEachRun(flow, atoms, (atom, own, stacked) => {
    copy(flow, own(atom.A), stacked(A));
    copy(flow, own(atom.B), stacked(B));
  });

  multiply(flow, ONE, A.H, A, ZERO, S);
  scaleRowsAndColumns(flow, u, B, ones(flow, H.type, H.width), X);
  multiply(flow, ONE, X.H, X, ONE, S);

  forEachRun(flow, atoms, (atom, own, stacked) => {
    multiply(flow, ONE, own(atom.Tab.H), atom.A, ZERO, stacked(X));
    multiply(flow, HALF, own(atom.Tbb), atom.B, ONE, stacked(X));
  });
  multiply(flow, ONE, X.H, B, ZERO, H);
  multiply(flow, ONE, B.H, X, ONE, H);

  forEachRun(flow, atoms, (atom, own, stacked) => multiply(flow, ONE, own(atom.Taa), atom.A, ZERO, stacked(X)));
  multiply(flow, ONE, A.H, X, ONE, H);
}

type Rows = (matrix: Tiles) => Tiles;

/**
 * Visits each atom's rows, in runs that cross no tile edge either in the atom's own matrices or in the stacked ones.
 */
function forEachRun(
  flow: TaskFlow,
  atoms: readonly AtomTiles[],
  visit: (atom: AtomTiles, own: Rows, stacked: Rows) => void,
): void {
  const toEdge = (row: number): number => flow.tileSize - (row % flow.tileSize);
  let top = 0;
  for (const atom of atoms) {
    for (let row = 0; row < atom.A.height; ) {
      const count = Math.min(atom.A.height - row, toEdge(row), toEdge(top));
      visit(
        atom,
        (M) => M.slice(row, row + count),
        (M) => M.slice(top, top + count),
      );
      row += count;
      top += count;
    }
  }
}
