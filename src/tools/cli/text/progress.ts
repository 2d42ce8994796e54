/** Shows the progress of a long computation on stderr: as a bar on a terminal, and as lines in a log. */

import { createRequire } from "node:module";
import type * as CliProgress from "cli-progress";

export type OnProgress = (fraction: number) => void;

interface Display {
  readonly update: OnProgress;
  close(): void;
}

/** The milliseconds before a bar appears, and between the lines of a log. A call that ends sooner shows nothing. */
const BAR_DELAY = 250;
const LOG_INTERVAL = 10_000;

/** The time remaining is estimated from the pace over this many updates, which is as many as one call makes. */
const PACE_UPDATES = 256;

export function withProgress<T>(label: string, compute: (onProgress: OnProgress) => T): T {
  const display = process.stderr.isTTY ? barDisplay(label) : logDisplay(label);
  try {
    return compute(display.update);
  } finally {
    display.close();
  }
}

function barDisplay(label: string): Display {
  const start = performance.now();
  let bar: CliProgress.SingleBar | undefined;
  return {
    update(fraction): void {
      if (bar) bar.update(fraction, { hasPace: true });
      else if (fraction < 1 && performance.now() - start > BAR_DELAY) bar = startBar(label, fraction);
    },
    close: () => bar?.stop(),
  };
}

/**
 * Timers do not fire during a call, so the bar is redrawn by `update`. `cli-progress` is required only here, so that
 * short runs never load it.
 */
function startBar(label: string, fraction: number): CliProgress.SingleBar {
  const { Format, Presets, SingleBar }: typeof CliProgress = createRequire(import.meta.url)("cli-progress");
  const format: CliProgress.GenericFormatter = (options, { progress, eta }, { hasPace }) => {
    const remaining = hasPace && Number.isFinite(eta) ? `, ${Format.TimeFormat(eta, options, 1)} left` : "";
    return `${Format.BarFormat(progress, options)} ${percent(progress)}${remaining}  ${label}`;
  };
  const settings = { format, barsize: 24, etaBuffer: PACE_UPDATES, synchronousUpdate: true, clearOnComplete: true };
  // With `linewrap` long lines are cut, and no mode of the terminal is changed that Ctrl-C would leave behind.
  const bar = new SingleBar({ ...settings, linewrap: true, gracefulExit: false }, Presets.shades_classic);
  bar.start(1, fraction);
  return bar;
}

function logDisplay(label: string): Display {
  let shownAt = performance.now();
  return {
    update(fraction): void {
      if (performance.now() - shownAt < LOG_INTERVAL) return;
      shownAt = performance.now();
      process.stderr.write(`${label}: ${percent(fraction)}\n`);
    },
    close(): void {},
  };
}

function percent(fraction: number): string {
  return `${Math.floor(100 * fraction)}%`;
}
