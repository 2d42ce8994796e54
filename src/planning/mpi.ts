/** The plan of a call on distributed matrices. */

import { transposedDistribution } from "../executors/mpi/distribution.js";
import type { DryRunStore } from "../executors/mpi/dry-run.js";
import { CountingExecutor } from "../executors/mpi/dry-run.js";
import type { MpiStore } from "../executors/mpi/executor.js";
import { MpiExecutor } from "../executors/mpi/executor.js";
import { fingerprint } from "../executors/mpi/fingerprint.js";
import { SPARE_BUFFERS } from "../executors/tuning.js";
import { formatShape } from "../matrix/format.js";
import { Matrix } from "../matrix/matrix.js";
import { general } from "../matrix/structure.js";
import type { Executor } from "../tasks/executor.js";
import type { Placement, PlacementPlan, PlacementRequest } from "./placement.js";
import { MOST_STEPS_AHEAD } from "./tuning.js";

const DISTRIBUTED = { className: "DistributedMatrix", hasSpreadColumns: true, hasSlowPasses: false, reachesGpu: true };

export const onRanks: Placement = {
  ...DISTRIBUTED,
  plan(request): PlacementPlan {
    const [{ store, transposed }] = request.stored;
    const { world, layout, share, rows, cols } = store as MpiStore;
    const { lookahead, tileSize = layout.distribution.tileSize } = request;
    const signature = signatureOf(request);
    // A copy of a wide matrix's transpose would otherwise land on one column of the grid, which may be one rank.
    const distribution = {
      ...(transposed ? transposedDistribution(layout.distribution) : layout.distribution),
      tileSize,
    };
    // A step of a factorization or a product needs one tile for each of this rank's rows and columns.
    const count = (index: "i" | "j"): number => new Set(share.slots.map((tile) => tile[index])).size;
    const tilesPerStep = Math.min(count("i") + count("j"), 2 * Math.ceil(Math.min(rows, cols) / tileSize)) + 1;
    return {
      tileSize,
      ranks: world.size,
      packedCopies: tilesPerStep + SPARE_BUFFERS,
      transport: world,
      createExecutor(local): Executor {
        world.begin(signature);
        return new MpiExecutor(world, local, distribution, Math.min(lookahead, MOST_STEPS_AHEAD) * tilesPerStep);
      },
    };
  },
};

/** The placement of matrices without entries, whose calls only count the messages that they would send. */
export const inDryRun: Placement = {
  ...DISTRIBUTED,
  plan({ stored }): PlacementPlan {
    const store = stored[0].store as DryRunStore;
    const { tileSize } = store.layout.distribution;
    return { tileSize, ranks: store.traffic.length, createExecutor: () => new CountingExecutor(store) };
  },
};

/**
 * A text that differs between any two calls that would submit different tasks, so that the ranks can check that they
 * agree.
 */
function signatureOf({ routine, operands, stored, options }: PlacementRequest): string {
  const { threads: _threads, lookahead: _lookahead, ...decisive } = options ?? {};
  const shapes = operands.map((A) => {
    const structure = A.structure === general ? [] : [A.structure.uplo, A.structure.kind];
    const views = "store" in A ? [A.transposed && "transposed", A.conjugated && "conjugated"] : [];
    return [formatShape(A), A.dtype, ...structure, ...views].filter(Boolean).join(" ");
  });
  const sorted = Object.fromEntries(
    Object.entries({ ...decisive, trace: decisive.trace && true }).sort(([a], [b]) => (a < b ? -1 : 1)),
  );
  const plain = operands.filter((A) => A instanceof Matrix);
  const identities = [...stored.map(({ store }) => `#${(store as MpiStore).id}`), ...plain.map(fingerprint)];
  return `${routine}(${shapes.join(", ")}, ${JSON.stringify(sorted)}) on ${identities.join(" and ")}`;
}
