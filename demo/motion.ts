/** How a drum moves: as a sum of modes, each with its own amplitude and decay. */

import type { Mode } from "./modes.js";

interface Term {
  readonly mode: Mode;
  /** Scaled so that the highest point of the sum starts at 1. */
  readonly amplitude: number;
  /** The rate at which it dies away, relative to the lowest mode of a struck drum. */
  readonly damping: number;
}

export type Motion = readonly Term[];

/** One mode, for ever. */
export function steady(mode: Mode): Motion {
  return normalized([{ mode, amplitude: 1, damping: 0 }]);
}

/** A dent at one unknown holds each mode in proportion to its height there. High modes die first. */
export function struck(modes: readonly Mode[], unknown: number): Motion {
  return normalized(
    modes.map((mode) => ({ mode, amplitude: mode.vector[unknown], damping: mode.hertz / modes[0].hertz })),
  );
}

/** The height of each unknown, after so many periods of the motion's first mode. */
export function heightsOf(motion: Motion, periods: number): Float64Array {
  const first = motion[0].mode;
  const heights = new Float64Array(first.vector.length);
  for (const { mode, amplitude, damping } of motion) {
    const phase = (2 * Math.PI * periods * mode.hertz) / first.hertz;
    const weight = amplitude * Math.cos(phase) * Math.exp((-damping * periods) / 8);
    for (let i = 0; i < heights.length; i++) heights[i] += weight * mode.vector[i];
  }
  return heights;
}

function normalized(motion: Motion): Motion {
  const peak = Math.max(...heightsOf(motion, 0).map(Math.abs)) || 1;
  return motion.map((term) => ({ ...term, amplitude: term.amplitude / peak }));
}
