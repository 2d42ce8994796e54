/**
 * Ashlar against ml-matrix, in turn so that they share no core. ml-matrix has no subset, so both find all the modes.
 */

import type { Matrix } from "ashlar";
import { eigh } from "ashlar/async";
import { find } from "./dom.js";
import { lanes } from "./lanes.js";
import { rivalEigenvalues } from "./rival.js";

const LIMIT_SECONDS = 60;
/** Lets the browser finish painting the gallery before a clock starts. */
const PAUSE_MS = 200;
/** Times within this factor of each other are a tie. */
const TIE = 1.1;
/** The eigenvalues lie between 0 and 8, so rounding leaves far less than this. */
const TOLERANCE = 1e-10;

export function resetRace(): void {
  for (const lane of Object.values(lanes)) lane.reset();
  announce("", "");
}

/** Stops the clocks. If ml-matrix was running, its time so far bounds the ratio. */
export function stopRace(why: string): void {
  for (const lane of Object.values(lanes)) lane.stop("stopped");
  const ratio = lanes.rival.seconds / lanes.all.seconds;
  announce(ratio > TIE ? `Ashlar is over ${ratio.toFixed(1)}× faster` : "No result", why);
}

export async function race(
  A: Matrix<"float64">,
  signal: AbortSignal,
  onProgress: (done?: number) => void,
): Promise<void> {
  await new Promise((resolve) => setTimeout(resolve, PAUSE_MS));
  signal.throwIfAborted();
  lanes.all.start();
  const { values } = await eigh(A, { signal, onProgress });
  lanes.all.stop("finished");

  // ml-matrix does not tell how far it is.
  onProgress(undefined);
  const limit = new AbortController();
  let timer: number | undefined;
  try {
    const theirs = await rivalEigenvalues(A, AbortSignal.any([signal, limit.signal]), () => {
      lanes.rival.start();
      timer = window.setTimeout(() => limit.abort(), 1000 * LIMIT_SECONDS);
    });
    lanes.rival.stop("finished");
    announce(comparison(), agreement(values, theirs));
  } catch (thrown) {
    if (!limit.signal.aborted) throw thrown;
    stopRace(`ml-matrix was stopped after ${LIMIT_SECONDS} seconds.`);
  } finally {
    clearTimeout(timer);
  }
}

function comparison(): string {
  const ratio = lanes.rival.seconds / lanes.all.seconds;
  const lead = Math.max(ratio, 1 / ratio);
  return lead > TIE ? `${ratio > 1 ? "Ashlar" : "ml-matrix"} is ${lead.toFixed(1)}× faster` : "A tie";
}

function agreement(ours: Float64Array, theirs: readonly number[]): string {
  const gap = Math.max(...ours.map((value, i) => Math.abs(value - theirs[i])));
  const size = gap.toExponential(1);
  return gap < TOLERANCE ? `All ${ours.length} eigenvalues agree to ${size}.` : `The eigenvalues differ by ${size}.`;
}

function announce(headline: string, detail: string): void {
  find("#ratio").textContent = headline;
  find("#agreement").textContent = detail;
}
