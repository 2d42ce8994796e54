// The BLAS and band matrices on distributed matrices.

import assert from "node:assert/strict";
import { TILE } from "../../../support/elsewhere.js";
import { BandMatrix } from "../../../support/library.js";
import { placeChecks } from "../../../support/scattered.js";

export function checks(world, { grid }) {
  return {
    ...placeChecks((A) => world.scatter(A, { grid, tileSize: TILE })),

    "a band that is too long to write out is scattered in tiles that suit its width"() {
      const n = 50_000;
      const A = world.scatter(BandMatrix.fromDiagonals([new Float32Array(n - 1).fill(1)], [1]));
      assert.ok(A.localBytes <= 4 * n * 100);
      assert.equal(A.gather().get(n - 2, n - 1), 1);
    },
  };
}
