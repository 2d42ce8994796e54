/** Moves between memory and files. */

import { family, LANES } from "../../tasks/operation.js";
import { loadBlock, storeBlock } from "./transfer.js";

export const transfers = family(
  "transfers",
  {
    // Each names a token as well, which orders the reads and writes of one place in a file.
    load: (core, _, [Y], scalars) => loadBlock(core, scalars, Y),
    store: (core, [X], _, scalars) => storeBlock(core, scalars, X),
  },
  LANES.disk,
);
