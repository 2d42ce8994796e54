/** Divides a memory budget between resident tiles, packed copies and the panel's workspace. */

import type { Budget } from "../executors/disk/budget.js";
import { SPARE_BUFFERS } from "../executors/tuning.js";
import { formatBytes, ResourceError } from "../matrix/errors.js";
import type { PlacementRequest } from "./placement.js";
import { defaultTileSize } from "./tile-size.js";

/** A budget should ideally hold this many columns of tiles, or this many tiles if no task needs a whole column. */
const WANTED = { columns: 10, tiles: 100 };
/** The fewest columns and tiles that a budget must hold. */
const LEAST = { columns: 3, tiles: 12 };
/** Smaller tiles are slow, so the panel is narrowed before they are chosen, and they are not worth packing ahead. */
const FAIR_TILE = 24;
/** The most tiles along a side. With more, the tasks would outnumber the entries. */
const MOST_TILES = 512;
const MOST_PREFETCH = 32;
/** What a budget that is not tight sets aside for the recorded tasks and the threads' scratch. */
const OVERHEAD_BYTES = 32 * 2 ** 20;

/** @param stored The size of the tiles in which an operand lies in its file, which are the fastest to read. */
export function divideBudget(bytes: number, request: PlacementRequest, stored: number): Budget {
  const { job } = request;
  const stores = request.stored.map(({ store }) => store);
  const rows = Math.max(1, ...stores.map((store) => Math.max(store.rows, store.cols)));
  // An operand may be of a wider type than the result.
  const entryBytes = Math.max(job.type.bytes, ...stores.map(({ type }) => type.bytes));
  const entries = bytes / entryBytes;
  const { span, spareColumns = 0 } = job;
  const more = spareColumns + Math.sign(spareColumns);
  /** The rows of the tallest task. */
  const heightFor = (size: number): number => (span ? Math.min(span.rows + span.tiles * size, rows) : 0);
  /**
   * The entries in `columns` columns and the spare ones. Spare columns take whole slots, so a short last tile counts in
   * full.
   */
  const entriesOf = (columns: number, size: number): number =>
    (columns + more) * (heightFor(size) + Math.sign(spareColumns) * size) * size;
  const largestFor = ({ columns, tiles }: typeof WANTED): number => {
    let size = Math.floor(Math.sqrt(entries / tiles));
    while (entriesOf(columns, size) > entries) size--;
    return size;
  };
  const fitting = largestFor(WANTED) - (largestFor(WANTED) % FAIR_TILE) || Math.min(largestFor(LEAST), FAIR_TILE);
  const preferred = stored <= fitting ? stored : Math.min(fitting, defaultTileSize(job, request.limits));
  const least = Math.min(Math.ceil(rows / MOST_TILES), FAIR_TILE);
  const tileSize = Math.min(request.tileSize ?? Math.max(preferred, least), rows);
  if (tileSize > largestFor(LEAST)) {
    const needed = Math.max(entriesOf(LEAST.columns, tileSize), LEAST.tiles * tileSize ** 2) * entryBytes;
    // The message shows four digits, so add a margin that keeps it from rounding below the need.
    const enough = Math.ceil(needed * 1.0005);
    const advice = job.tileSize
      ? ", or give the factorization a lower tileSize"
      : request.tileSize
        ? ", or lower tileSize"
        : "";
    throw new ResourceError(
      `With tiles of ${tileSize} rows this call needs a memory budget of at least ${formatBytes(enough)}, but it has ` +
        `${formatBytes(bytes)}. Raise "memory"${advice}.`,
    );
  }

  const slotBytes = tileSize * tileSize * entryBytes;
  const tiles = Math.floor(bytes / slotBytes);
  const column = Math.ceil(heightFor(tileSize) / tileSize);
  const panelHeight = Math.max(column, Math.min(Math.ceil(rows / tileSize), Math.floor(Math.sqrt(tiles))));
  const packedCopies = tileSize > FAIR_TILE && tiles >= (6 + more) * panelHeight + 32 ? panelHeight + SPARE_BUFFERS : 0;
  const overhead = packedCopies > 0 ? Math.floor(Math.min(OVERHEAD_BYTES / slotBytes, tiles / 8)) : 0;
  const room = tiles - packedCopies - overhead - (1 + spareColumns) * column;
  // A pass over a matrix reuses few tiles, so a larger cache would only raise the resident memory.
  const slots = job.kind === "pass" ? Math.min(room, WANTED.tiles) : room;
  const prefetch = Math.min(Math.ceil(slots / 16), MOST_PREFETCH);
  // One column of the other operand must stay while it is applied to each column of the panel.
  const panelTiles = slots - prefetch - panelHeight - 2;
  return { tileSize, slots, slotBytes, prefetch, packedCopies, panelHeight, panelTiles };
}
