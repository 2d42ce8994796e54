/**
 * A ruler is the scale of an axis or a colour bar. It maps numbers of any size to coordinates that can be drawn and
 * labelled.
 */

import type { Axis, GuideEncodeEntry, Scale, Spec, TextEncodeEntry } from "vega";

export type Extent = readonly [least: number, most: number];

export interface Ruler {
  readonly title: string;
  /** The coordinate of a value. It is not finite if the value has no place on this ruler. */
  readonly place: (value: number) => number;
  /** The range of the coordinates. */
  readonly extent: Extent;
  /** Vega's settings for the ticks of an axis or a legend. */
  readonly ticks: { tickMinStep?: number; format?: string; encode?: { labels: GuideEncodeEntry<TextEncodeEntry> } };
}

/** Positive values that span more than this ratio are better seen by their logarithms. */
const WIDE = 1e3;

/** Numbers with these exponents are short enough to be written out. */
const PLAIN_EXPONENTS: Extent = [-3, 4];
const LEAST_EXPONENT = -307;

/** The share of an axis that is left free at each end. */
const MARGIN = 0.03;

/** The least and the greatest of the finite values, or [0, 0] if there are none. */
export function extentOf(values: Iterable<number>): Extent {
  let [least, most] = [Infinity, -Infinity];
  for (const x of values) if (Number.isFinite(x)) [least, most] = [Math.min(least, x), Math.max(most, x)];
  return least <= most ? [least, most] : [0, 0];
}

export function linearRuler(title: string, [least, most]: Extent): Ruler {
  const exponent = Math.max(Math.floor(Math.log10(Math.max(-least, most) || 1)), LEAST_EXPONENT);
  const isPlain = exponent >= PLAIN_EXPONENTS[0] && exponent <= PLAIN_EXPONENTS[1];
  const unit = isPlain ? 1 : Number(`1e${exponent}`);
  return {
    title: isPlain ? title : `${title}, in units of 1e${exponent}`,
    place: (value) => value / unit,
    extent: widened([least / unit, most / unit]),
    ticks: {},
  };
}

export function indexRuler(title: string, first: number, count: number): Ruler {
  const extent: Extent = [first - 0.5, first + Math.max(count, 1) - 0.5];
  return { title, place: (index) => index, extent, ticks: { tickMinStep: 1, format: "d" } };
}

/** A logarithmic ruler, if no value is negative and the positive ones span a wide range. Zero has no place on it. */
export function logRulerIfWide(title: string, values: Float64Array): Ruler | undefined {
  const extent = extentOf(values.map(Math.log10));
  if (extent[1] - extent[0] <= Math.log10(WIDE) || values.some((x) => x < 0)) return undefined;
  return logRuler(title, extent);
}

/** A logarithmic ruler. `extent` is the range of the decimal exponents. */
export function logRuler(title: string, extent: Extent): Ruler {
  const labels = { update: { text: { signal: "'1e' + datum.value" } } };
  return { title, place: Math.log10, extent, ticks: { tickMinStep: 1, encode: { labels } } };
}

/**
 * A logarithmic ruler for the moduli of values of any sign. A few values are tiny by chance in any matrix, so this
 * ruler is chosen only if many are.
 */
export function logRulerIfGraded(title: string, values: Float64Array): Ruler | undefined {
  const moduli = values.map(Math.abs).filter((size) => size > 0 && size < Infinity);
  const [, most] = extentOf(moduli);
  const isGraded = moduli.filter((size) => size < most / 100).length > moduli.length / 4;
  const ruler = isGraded ? logRulerIfWide(title, moduli) : undefined;
  return ruler && { ...ruler, place: (value) => ruler.place(Math.abs(value)) };
}

/** The scales named x and y, with their axes and a grid. */
export function planeOf(x: Ruler, y: Ruler): Required<Pick<Spec, "scales" | "axes">> {
  const padded = ({ extent: [least, most] }: Ruler): Extent => {
    const margin = MARGIN * (most - least);
    return [least - margin, most + margin];
  };
  return {
    scales: [scaleOf("x", padded(x)), scaleOf("y", padded(y))],
    axes: [axisOf("x", x), axisOf("y", y)].map((axis) => ({ ...axis, grid: true })),
  };
}

export function scaleOf(name: "x" | "y", domain: Extent): Scale {
  return { name, type: "linear", domain: [...domain], range: name === "x" ? "width" : "height", zero: false };
}

export function axisOf(scale: "x" | "y", { title, ticks }: Ruler): Axis {
  return { scale, orient: scale === "x" ? "bottom" : "left", title, tickCount: 8, ...ticks };
}

/** Widens an extent that is all but a single point, so that values that differ only by rounding are drawn as equal. */
function widened([least, most]: Extent): Extent {
  const size = Math.max(-least, most);
  return most - least > 1e-12 * size ? [least, most] : [least - (size || 2) / 2, most + (size || 2) / 2];
}
