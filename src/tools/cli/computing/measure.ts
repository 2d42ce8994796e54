/** Runs the library call that a command is about, and reports where it ran and how fast. */

import type { ScalarType } from "../../../matrix/scalar.js";
import type { Options } from "../../../packages/ashlar/index.js";
import type { Placement } from "../placement/placement.js";
import { engineFacts, type Fact, fact, speedFact, timeFact } from "../text/facts.js";
import { withProgress } from "../text/progress.js";

export interface Work {
  readonly type: ScalarType;
  /** The multiplications that the call takes, to leading order. */
  readonly products: number;
}

export interface Measured<T> {
  readonly result: T;
  readonly facts: Fact[];
}

export function measure<T>(
  placement: Placement,
  label: string,
  work: Work,
  call: (options: Options) => T,
): Measured<T> {
  const { result, facts, seconds } = timed(placement, label, call);
  return { result, facts: [...facts, speedFact(work.products * work.type.flopsPerProduct, seconds)] };
}

/** Times a call without reporting a speed, for a routine whose flops are a poor measure of its work. */
export function timed<T>(
  placement: Placement,
  label: string,
  call: (options: Options) => T,
): Measured<T> & { seconds: number } {
  const { group, tileSize, target, trace } = placement;
  const placementFacts = placement.meter();
  const start = performance.now();
  const result = group.isRoot
    ? withProgress(label, (onProgress) => call({ tileSize, target, trace, onProgress }))
    : call({ tileSize, target, trace });
  const seconds = Math.max(...group.allGather((performance.now() - start) / 1000));
  return {
    result,
    facts: [...engineFacts(), ...placementFacts(), timeFact(seconds), ...(trace ? [fact("trace", trace)] : [])],
    seconds,
  };
}
