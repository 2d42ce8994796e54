/**
 * Eigenvectors of a symmetric tridiagonal matrix by implicit QR. The calling thread iterates on the two diagonals,
 * and tasks apply its sweeps to the tiles, a batch at a time.
 */

import { FUSED_SWEEPS } from "../../kernels/tuning.js";
import { float64, ONE, ZERO } from "../../matrix/scalar.js";
import type { TaskFlow } from "../../tasks/flow.js";
import { entrywise } from "../../tasks/operations/entrywise.js";
import { spectral } from "../../tasks/operations/spectral.js";
import { cutAtTiles, type Range } from "../../tasks/span.js";
import type { Tile } from "../../tasks/tile.js";
import type { Tiles } from "../../tasks/tiles.js";
import { type Block, joinDiagonals, originalRows, unreducedBlocks } from "../../tile/condensed/blocks.js";
import { diagonalize, type RotationSink } from "../../tile/condensed/tridiagonal-qr.js";
import { rotationsOfGroup, type Sweep } from "../../tile/sweeps.js";
import { fill } from "../blas/elementwise.js";
import { SWEEPS } from "../tuning.js";

/** Overwrites the real n×n Z with the eigenvectors, in no particular order, and returns the values in that order. */
export function eigenvectorsByQr(flow: TaskFlow, d: Float64Array, e: Float64Array, Z: Tiles): Float64Array {
  const blocks = unreducedBlocks(d, e);
  fill(flow, ZERO, Z);
  for (const [j, i] of originalRows(blocks).entries())
    flow.submit(entrywise.fill, { alpha: ONE, Y: partOf(Z, [i, i + 1], [j, j + 1]) });

  const workspaces = new Workspaces(flow, Z);
  for (const block of blocks) {
    const batches = new Batches(flow, Z, block, workspaces);
    diagonalize(block, batches);
    batches.flush();
  }
  workspaces.release();
  return joinDiagonals(blocks, d.length);
}

/** The workspaces for a batch's rotations, one for each column of tiles. Their total size stays of order n. */
class Workspaces {
  /** The most sweeps in a batch. They are no more than a tile has columns, so a task needs two tiles at most. */
  readonly sweeps: number;
  private readonly taken: Tile[] = [];
  private readonly nothing: Tiles;

  constructor(
    private readonly flow: TaskFlow,
    private readonly Z: Tiles,
  ) {
    this.sweeps = Math.min(SWEEPS.batched, Z.grid.tileSize);
    this.nothing = flow.result(float64, 0, 1);
  }

  take(steps: number, groups: number): Tile {
    const { flow, Z, sweeps, taken } = this;
    if (taken.length * sweeps >= SWEEPS.pending * Z.cols) {
      this.release();
      // An executor may hold back tasks, and so their rotations, until something is fetched. An empty fetch makes it
      // run them.
      flow.fetch(this.nothing);
    }
    const workspace = flow.workspace(float64, 2 * FUSED_SWEEPS * Z.grid.tileSize, Math.ceil(sweeps / FUSED_SWEEPS));
    taken.push(workspace);
    return workspace.slice(0, 2 * FUSED_SWEEPS * steps, 0, groups);
  }

  release(): void {
    this.flow.discard(...this.taken.splice(0));
  }
}

/** Gathers the rotations of a block into sweeps, and submits these in batches. */
class Batches implements RotationSink {
  private sweeps: Sweep[] = [];
  private sweepsSoFar = 0;
  /** The column at which the last sweep would go on. */
  private next = -1;

  constructor(
    private readonly flow: TaskFlow,
    private readonly Z: Tiles,
    private readonly block: Block,
    private readonly workspaces: Workspaces,
  ) {}

  rotate(k: number, next: number, c: number, s: number): void {
    if (k !== this.next) {
      if (this.sweeps.length === this.workspaces.sweeps) this.flush();
      this.sweeps.push({ first: k, rotations: [] });
      this.sweepsSoFar++;
    }
    this.sweeps[this.sweeps.length - 1].rotations.push(c, s);
    this.next = next;
  }

  flush(): void {
    const { sweeps } = this;
    if (sweeps.length === 0) return;
    const from = Math.min(...sweeps.map(({ first }, i) => first + i));
    const to = Math.max(...sweeps.map(({ first, rotations }, i) => first + rotations.length / 2 + i));
    for (const part of cutAtTiles(this.Z, [from + 1, to + 1])) this.advance(part);
    this.sweeps = [];
  }

  /** Submits the steps in which the front of the wave reaches these columns. Step t reaches column t + 1. */
  private advance([from, to]: Range): void {
    const { flow, Z, sweeps } = this;
    const groups = Math.ceil(sweeps.length / FUSED_SWEEPS);
    const rotations = this.workspaces.take(to - from, groups);
    for (let g = 0; g < groups; g++) {
      flow.submit(entrywise.setColumn, {
        values: rotationsOfGroup(sweeps, g, from - 1, to - 1),
        y: rotations.slice(0, rotations.rows, g, g + 1),
      });
    }

    const { start, d, isReversed } = this.block;
    const end = start + d.length;
    const [left, right] = [Math.max(from - sweeps.length, start), Math.min(to, end)];
    const columns = cutAtTiles(Z, [left, right]);
    // Each sweep fills in one more diagonal under that of the block, and the rows beyond are still zero.
    const height = Math.min(right + this.sweepsSoFar, end) - start;
    for (const rows of cutAtTiles(Z, isReversed ? [end - height, end] : [start, start + height])) {
      const tiles = columns.map((part) => partOf(Z, rows, part));
      flow.submit(spectral.applySweeps, { rotations, offset: left - (from - groups * FUSED_SWEEPS), Z: tiles });
    }
  }
}

/** These rows and columns of Z, which lie in one tile. */
function partOf(Z: Tiles, [top, bottom]: Range, [left, right]: Range): Tile {
  const { tileSize } = Z.grid;
  const [i, j] = [Math.floor(top / tileSize), Math.floor(left / tileSize)];
  return Z.at(i, j).slice(top - i * tileSize, bottom - i * tileSize, left - j * tileSize, right - j * tileSize);
}
