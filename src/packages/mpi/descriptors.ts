/** ScaLAPACK's process grids and array descriptors. */

import { cyclicCount } from "../../executors/mpi/distribution.js";
import { describe } from "../../matrix/arguments.js";
import { Arguments, IllegalArgument, orInfo } from "../lapack/arguments.js";
import type { Flag, Integers } from "../lapack/signatures.js";
import { checkGrid } from "./options.js";
import { communicator } from "./world.js";

/** A grid of all the ranks, and this rank's place in it. */
export interface ProcessGrid {
  /** The number that identifies the grid in descriptors. */
  readonly context: number;
  readonly nprow: number;
  readonly npcol: number;
  readonly myrow: number;
  readonly mycol: number;
}

/** @internal */
interface Context extends ProcessGrid {
  rankAt(row: number, col: number): number;
}

/** @internal The block-cyclic distribution of a matrix's rows, or of its columns. */
export interface CyclicAxis {
  readonly size: number;
  readonly block: number;
  /** The process row or column that has the first block, the number of process rows or columns, and this rank's. */
  readonly source: number;
  readonly period: number;
  readonly mine: number;
}

/** @internal */
export interface Descriptor {
  readonly grid: Context;
  readonly down: CyclicAxis;
  readonly across: CyclicAxis;
  readonly stride: number;
}

/** @internal The entries of a descriptor. */
export const FIELDS = ["dtype", "ctxt", "m", "n", "mb", "nb", "rsrc", "csrc", "lld"];

const DENSE = 1;

const contexts: Context[] = [];

/** Arranges all the ranks, row by row unless `order` is "C". Every rank calls it. It starts MPI as `init` does. */
export function gridinit(nprow: number, npcol: number, order: Flag<"R" | "C"> = "R"): ProcessGrid {
  const world = communicator();
  const values = [nprow, npcol, order];
  const isByRows = world.together(`gridinit(${values.map(describe).join(", ")})`, () => {
    checkGrid([nprow, npcol], world.size);
    return new Arguments("gridinit", ["nprow", "npcol", "order"], values).flag("order", ["R", "C"]) === "R";
  });
  const { rank } = world;
  const [myrow, mycol] = isByRows ? [Math.floor(rank / npcol), rank % npcol] : [rank % nprow, Math.floor(rank / nprow)];
  const grid = { context: contexts.length, nprow, npcol, myrow, mycol };
  contexts.push({ ...grid, rankAt: (row, col) => (isByRows ? row * npcol + col : col * nprow + row) });
  return grid;
}

/**
 * How many of n rows or columns process `iproc` of `nprocs` owns, if blocks of nb are distributed cyclically from
 * `isrcproc` on.
 */
export function numroc(n: number, nb: number, iproc: number, isrcproc: number, nprocs: number): number {
  const args = new Arguments("numroc", ["n", "nb", "iproc", "isrcproc", "nprocs"], [n, nb, iproc, isrcproc, nprocs]);
  const period = args.integer("nprocs", 1);
  const [mine, source] = ["iproc", "isrcproc"].map((name) => args.integer(name, 0, period - 1));
  return localCount({ size: args.integer("n"), block: args.integer("nb", 1), source, period, mine });
}

/** Fills the nine integers of `desc`, and returns `info`. It needs no other rank. */
export function descinit(
  desc: Integers,
  m: number,
  n: number,
  mb: number,
  nb: number,
  irsrc: number,
  icsrc: number,
  ictxt: number,
  lld: number,
): number {
  const names = ["desc", "m", "n", "mb", "nb", "rsrc", "csrc", "ctxt", "lld"];
  const args = new Arguments("descinit", names, [desc, m, n, mb, nb, irsrc, icsrc, ictxt, lld]);
  return orInfo(() => {
    layoutIn(args);
    const entries = FIELDS.map((name) => (name === "dtype" ? DENSE : args.integer(name)));
    const write = args.integerWriter("desc", entries.length, Math.max(...entries));
    for (const [at, entry] of entries.entries()) write(at, entry);
    return 0;
  });
}

/** @internal This rank's share of the first `count` indices. */
export function localCount({ size, block, source, period, mine }: CyclicAxis, count: number = size): number {
  return cyclicCount(count, block, (mine - source + period) % period, period);
}

/** @internal The process row or column that has an index. */
export function ownerOf({ block, source, period }: CyclicAxis, index: number): number {
  return (source + Math.floor(index / block)) % period;
}

/** The entries of a descriptor as arguments. For entry j of argument i, `info` is −(100·i + j). */
class Fields extends Arguments {
  constructor(
    private readonly call: Arguments,
    private readonly array: string,
  ) {
    super(call.routine, FIELDS, call.integers(array, FIELDS.length));
  }

  override illegal(name: string, wanted: string): IllegalArgument {
    const { routine, call, array } = this;
    return new IllegalArgument(
      `Entry ${this.position(name)} of ${array} in ${routine}, ${name}, must be ${wanted}, but is ${describe(this.value(name))}.`,
      -100 * call.position(array) - this.position(name),
    );
  }
}

/** @internal Checks the descriptor that is the argument `name`. */
export function descriptorIn(call: Arguments, name: string): Descriptor {
  const fields = new Fields(call, name);
  if (fields.value("dtype") !== DENSE) throw fields.illegal("dtype", `${DENSE}, for a dense matrix`);
  return layoutIn(fields);
}

function layoutIn(fields: Arguments): Descriptor {
  const grid = contexts.find(({ context }) => context === fields.value("ctxt"));
  if (!grid) throw fields.illegal("ctxt", "a context from gridinit");
  const [m, n, mb, nb] = [fields.integer("m"), fields.integer("n"), fields.integer("mb", 1), fields.integer("nb", 1)];
  const { nprow, npcol, myrow, mycol } = grid;
  const down = { size: m, block: mb, source: fields.integer("rsrc", 0, nprow - 1), period: nprow, mine: myrow };
  const across = { size: n, block: nb, source: fields.integer("csrc", 0, npcol - 1), period: npcol, mine: mycol };
  const rows = localCount(across) === 0 ? 0 : localCount(down);
  return { grid, down, across, stride: fields.integer("lld", Math.max(rows, 1)) };
}
