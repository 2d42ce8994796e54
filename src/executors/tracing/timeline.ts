/** A trace as an SVG timeline: a row for each track, with the share of the time that it was busy. */

import type { Trace, TraceEvent } from "./trace.js";

/** The dimensions of the picture, in pixels. */
const [LEFT, WIDTH, RIGHT, ROW, MARGIN, LEGEND_COLUMN] = [130, 1000, 60, 20, 16, 190];
const COLOURS = "4c78a8 f58518 54a24b e45756 72b7b2 eeca3b b279a2 ff9da6 9d755d".split(" ");
const OTHER_COLOUR = "bab0ac";

type Timed = TraceEvent & { ts: number; dur: number };

/** The SVG text of a trace's timeline. */
export function formatTimeline({ traceEvents }: Trace): string {
  const spans = traceEvents.filter((event): event is Timed => event.ph === "X").sort((a, b) => a.ts - b.ts);
  const end = spans.reduce((last, { ts, dur }) => Math.max(last, ts + dur), 1);
  const x = (time: number): number => LEFT + (WIDTH * time) / end;
  const kinds = totalsByName(spans).slice(0, COLOURS.length);
  const colourOf = (name: string): string => COLOURS[kinds.findIndex(([other]) => other === name)] ?? OTHER_COLOUR;

  // The lanes of one track share a row.
  const hasRanks = traceEvents.some(({ pid }) => pid > 0);
  const [rows, byLane] = [new Map<string, Timed[]>(), new Map<string, Timed[]>()];
  for (const { name, pid, tid, args } of traceEvents) {
    if (name !== "thread_name") continue;
    const label = `${hasRanks ? `rank ${pid}, ` : ""}${args?.name}`;
    byLane.set(`${pid} ${tid}`, rows.set(label, rows.get(label) ?? []).get(label) as Timed[]);
  }
  for (const span of spans) byLane.get(`${span.pid} ${span.tid}`)?.push(span);

  const parts = [...rows].flatMap(([label, own], row) => {
    const y = MARGIN + row * ROW;
    const bars = merged(own, end / WIDTH / 2).map(({ name, ts, dur }) => bar(x(ts), y, x(dur) - LEFT, colourOf(name)));
    const busy = `${Math.round((100 * busyTime(own)) / end)}%`;
    return [text(LEFT - 8, y, label, "end"), bar(LEFT, y, WIDTH, "f3f3f3"), ...bars, text(LEFT + WIDTH + 8, y, busy)];
  });
  const axis = MARGIN + rows.size * ROW;
  const power = 10 ** Math.floor(Math.log10(end));
  for (
    let time = 0, step = end < 2 * power ? power / 5 : end < 5 * power ? power / 2 : power;
    time <= end;
    time += step
  ) {
    parts.push(text(x(time), axis, milliseconds(time), "middle"));
  }
  for (const [i, [name, total]] of kinds.entries()) {
    const [left, top] = [LEFT + (i % 5) * LEGEND_COLUMN, axis + ROW * (1.5 + Math.floor(i / 5))];
    parts.push(bar(left, top, 12, COLOURS[i]), text(left + 16, top, `${name}, ${milliseconds(total)}`));
  }
  const size = `width="${LEFT + WIDTH + RIGHT}" height="${axis + 3.5 * ROW + MARGIN}"`;
  const head = `<svg xmlns="http://www.w3.org/2000/svg" ${size} font-family="sans-serif" font-size="11">`;
  return [head, `<rect ${size} fill="white"/>`, ...parts, "</svg>\n"].join("\n");
}

/** The total time of each name, the longest first. */
function totalsByName(spans: readonly Timed[]): [name: string, total: number][] {
  const totals = new Map<string, number>();
  for (const { name, dur } of spans) totals.set(name, (totals.get(name) ?? 0) + dur);
  return [...totals].sort((a, b) => b[1] - a[1]);
}

/** Joins spans of one name with gaps that could not be seen, which keeps the picture of a long call small. */
function merged(spans: readonly Timed[], gap: number): Timed[] {
  const [bars, latest] = [[] as Timed[], new Map<string, Timed>()];
  for (const span of spans) {
    const last = latest.get(span.name);
    if (last && span.ts < last.ts + last.dur + gap) last.dur = Math.max(last.dur, span.ts + span.dur - last.ts);
    else latest.set(span.name, bars[bars.push({ ...span }) - 1]);
  }
  return bars;
}

function busyTime(spans: readonly Timed[]): number {
  let [busy, reached] = [0, 0];
  for (const { ts, dur } of spans) {
    busy += Math.max(ts + dur - Math.max(ts, reached), 0);
    reached = Math.max(reached, ts + dur);
  }
  return busy;
}

const milliseconds = (micros: number): string => `${Number((micros / 1000).toPrecision(3))} ms`;

function bar(x: number, y: number, width: number, colour: string): string {
  return `<rect x="${x.toFixed(2)}" y="${y}" width="${width.toFixed(2)}" height="${ROW - 4}" fill="#${colour}"/>`;
}

function text(x: number, y: number, words: string, anchor: string = "start"): string {
  return `<text x="${x.toFixed(1)}" y="${y + 12}" text-anchor="${anchor}">${words.replace(/[<&]/g, "")}</text>`;
}
