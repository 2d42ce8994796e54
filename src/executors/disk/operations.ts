/**
 * The operations that load and store blocks. Each also names a token, which orders the reads and writes of one place in
 * a file.
 */

import { family } from "../../tasks/operation.js";
import { choice, integer, read, real, record, write } from "../../tasks/parameters.js";
import { LANES } from "../../tasks/task.js";
import { loadBlock, storeBlock } from "./transfer.js";

const place = record({
  descriptor: integer,
  layout: record({
    start: real,
    rows: real,
    cols: real,
    entryBytes: integer,
    tileSize: real,
    order: choice(["row", "column"]),
  }),
  top: real,
  left: real,
});

export const transfers = family(
  "transfers",
  {
    load: {
      parameters: { place, token: read, Y: write },
      run: (core, { place, Y }) => loadBlock(core, place, Y),
    },
    store: {
      parameters: { place, X: read, token: write },
      run: (core, { place, X }) => storeBlock(core, place, X),
    },
  },
  LANES.disk,
);
