/**
 * What a task can do. Every thread defines the same operations, so a task names its own by number. They come in
 * families, a module for each, so that a bundle need hold only those that its routines submit.
 */

import type { Region, Scheduler } from "../executors/memory/region.js";
import type { Core } from "../kernels/core.js";
import type { Tuning } from "../kernels/tuning.js";
import type { View } from "../tile/view.js";
import type { Task } from "./task.js";

export type Run = (core: Core, reads: readonly View[], writes: readonly View[], scalars: readonly number[]) => void;

/** Tasks wait in a queue for each lane, so that transfers overlap computing. */
export const LANES = { compute: 0, disk: 1, message: 2, device: 3 } as const;
export type Lane = (typeof LANES)[keyof typeof LANES];

export interface Operation {
  readonly id: number;
  /** For traces, which have the device and message lanes by other means. */
  readonly name?: string;
  readonly lane: Lane;
  readonly run: Run;
  /** If its tasks must be prepared for. Each call has a rewriter of its own. */
  readonly Rewriter?: new (
    scheduler: Scheduler,
    plan: RewritingPlan,
  ) => Rewriter;
}

export interface Rewriter {
  /** Submits the tasks that prepare for this one, and returns the one to run in its place. */
  rewrite(task: Task<Region>): Task<Region>;
}

export interface RewritingPlan {
  readonly tuning: Tuning;
  readonly tileSize: number;
  allocate(bytes: number): number;
}

const FAMILIES = ["basic", "orthogonal", "spectral", "schur", "transfers", "functions", "sparse"] as const;
export type FamilyName = (typeof FAMILIES)[number];

const byId: Operation[] = [];

export function operationById(id: number): Operation {
  return byId[id];
}

export function family<Name extends string>(
  name: FamilyName,
  runs: Record<Name, Run>,
  lane: Lane = LANES.compute,
): Record<Name, Operation> {
  const members = Object.entries<Run>(runs).map(([member, run], i) => {
    const id = i * FAMILIES.length + FAMILIES.indexOf(name);
    byId[id] = { id, name: member, lane, run };
    return [member, byId[id]];
  });
  return Object.fromEntries(members);
}
