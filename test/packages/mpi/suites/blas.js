// The BLAS and band matrices on distributed matrices.

import assert from "node:assert/strict";
import { BAND_CASES } from "../../../support/cases/band.js";
import { BLAS_CASES } from "../../../support/cases/blas.js";
import { elsewhere, lean, TILE, thinned } from "../../../support/elsewhere.js";
import { BandMatrix } from "../../../support/library.js";
import { mixedChecks, placeChecks } from "../../../support/scattered.js";

export function checks(world, { grid, options, isMixed, share }) {
  const scattering = (spread) => (A) => world.scatter(A, spread);
  const place = scattering({ grid, tileSize: TILE });
  const others = [
    scattering({ grid: grid.toReversed(), tileSize: 3 }),
    scattering({ owner: (i, j) => (i + 2 * j + 1) % world.size, tileSize: TILE }),
  ];
  if (isMixed) return mixedChecks([place, ...others], options, share);
  return {
    ...thinned({ ...BLAS_CASES, ...BAND_CASES }, lean(elsewhere(place, options)), share),
    ...placeChecks(place),

    "a band that is too long to write out is scattered in tiles that suit its width"() {
      const n = 50_000;
      const A = world.scatter(BandMatrix.fromDiagonals([new Float32Array(n - 1).fill(1)], [1]));
      assert.ok(A.localBytes <= 4 * n * 100);
      assert.equal(A.gather().get(n - 2, n - 1), 1);
    },
  };
}
