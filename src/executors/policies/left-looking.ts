/**
 * Reorders tasks so that they finish with one part of a matrix before they start on the next. This turns a
 * right-looking factorization into the left-looking one of Yamazaki et al. ("One-sided dense matrix factorizations
 * on a multicore with multiple GPU accelerators", §4): each panel is read once, takes all earlier updates, and is
 * factored and written once.
 */

import type { Task } from "../../tasks/task.js";
import type { Block } from "../../tasks/tile.js";

/**
 * Tasks are sorted by their turn, which is SWEEP × (the number of the left-to-right sweep) + (the number of the part).
 */
const SWEEP = 2 ** 30;

/**
 * Returns the tasks in an order with the same effect. Each takes its part's first turn after all its dependencies.
 * @param partOf The part that a task belongs to, or a negative number if it is to run as soon as it can.
 */
export function leftLooking<T extends Task>(tasks: readonly T[], partOf: (task: T) => number): T[] {
  const lastWrite = new Map<Block, number>();
  const lastUse = new Map<Block, number>();
  const turns = tasks.map((task) => {
    const { reads, writes } = task;
    let earliest = 0;
    for (const { block } of reads) earliest = Math.max(earliest, lastWrite.get(block) ?? 0);
    for (const { block } of writes) earliest = Math.max(earliest, lastUse.get(block) ?? 0);
    const part = partOf(task);
    const turn = part < 0 ? earliest : Math.ceil((earliest - part) / SWEEP) * SWEEP + part;
    for (const { block } of reads) lastUse.set(block, Math.max(turn, lastUse.get(block) ?? 0));
    for (const { block } of writes) {
      lastWrite.set(block, turn);
      lastUse.set(block, turn);
    }
    return turn;
  });
  return Array.from(tasks.keys())
    .sort((a, b) => turns[a] - turns[b] || a - b)
    .map((index) => tasks[index]);
}
