/** Makes the storage of a distributed matrix, in agreement with the other ranks. */

import type { Communicator } from "../../executors/mpi/communicator.js";
import { contiguousShare, layoutFor } from "../../executors/mpi/distribution.js";
import { MpiStore, nextStoreId } from "../../executors/mpi/executor.js";
import type { Band } from "../../matrix/band.js";
import { formatShape } from "../../matrix/format.js";
import { Matrix, type Order } from "../../matrix/matrix.js";
import { allocateStorage } from "../../matrix/storage.js";
import type { Shape } from "../../tasks/tile.js";
import { type DistributionOptions, distributionOf } from "./options.js";

export interface StoreShape extends Shape {
  readonly order: Order;
  readonly band: Band;
}

/** A collective that gives a matrix of zeros. */
export function createStore(
  world: Communicator,
  routine: string,
  plan: StoreShape,
  options?: DistributionOptions,
): MpiStore {
  const { type, order, band } = plan;
  const [distribution, description] = world.together(routine, () => distributionOf(plan, world.size, options));
  const layout = layoutFor(plan, distribution);
  const id = nextStoreId();
  return world.together(
    `${routine}(${formatShape(plan)} ${type.name} in ${description}, ${order}s, band ${band.below} ${band.above})`,
    () => {
      const share = contiguousShare(layout, world.rank);
      const data = allocateStorage(type.precision, share.length * type.parts);
      return new MpiStore(world, layout, share, Matrix.fromArray(data, share.length, 1, { dtype: type.name }), id);
    },
  );
}
