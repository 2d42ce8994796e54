/** How labels and numbers become colours, and the legends that explain them. */

import type { Legend, Scale, SymbolEncodeEntry } from "vega";
import { counted, INK, printable } from "./frame.js";
import { extentOf, linearRuler, type Ruler } from "./rulers.js";

/** A plot's colour key: Vega's scales, and the legends that show them. */
export interface Key {
  readonly scales: Scale[];
  readonly legends: Legend[];
}

export interface Colouring extends Key {
  readonly groupOf: (sample: number) => number;
  readonly look: SymbolEncodeEntry;
}

/** Colours that are easy to tell apart. Each is used once with each of the shapes. */
const PALETTE = "4c78a8 f58518 54a24b e45756 b279a2 72b7b2 eeca3b ff9da6 9d755d 3b3b3b".split(" ");
const SHAPES = ["circle", "triangle-up"];
const MOST_CLASSES = PALETTE.length * SHAPES.length;
const OTHERS = "#c8c8c8";

/** A label that is a measurement is drawn in this many shades. */
const SHADES = 64;

export const UNIFORM: Colouring = { scales: [], legends: [], groupOf: () => 0, look: { fill: { value: INK } } };

/** The scale named "colour". Vega's schemes are reversed, so that large values are dark or red. */
export function colourBar({ title, extent, ticks }: Ruler, scheme: string): Key {
  return {
    scales: [{ name: "colour", type: "linear", domain: [...extent], range: { scheme }, reverse: true, zero: false }],
    legends: [{ fill: "colour", type: "gradient", title: printable(title), tickCount: 6, ...ticks }],
  };
}

/**
 * Colours samples by label. Each label is a class of its own, unless the labels are numbers and too many to tell apart,
 * which get shades.
 */
export function colouringOf(labels: readonly string[], title: string): Colouring {
  const counts = new Map<string, number>();
  for (const label of labels) counts.set(label, (counts.get(label) ?? 0) + 1);
  const isNumeric = [...counts.keys()].every((label) => label.trim() !== "" && Number.isFinite(Number(label)));
  if (isNumeric && counts.size > MOST_CLASSES) return byShade(labels.map(Number), title);
  const commonest = [...counts].sort((a, b) => b[1] - a[1]).map(([label]) => label);
  const named = commonest.slice(0, counts.size > MOST_CLASSES ? MOST_CLASSES - 1 : undefined);
  named.sort(isNumeric ? (a, b) => Number(a) - Number(b) : new Intl.Collator("en", { numeric: true }).compare);
  return byClass(labels, title, named, counts.size - named.length);
}

function byShade(values: readonly number[], title: string): Colouring {
  const ruler = linearRuler(title, extentOf(values));
  const [least, most] = ruler.extent;
  const step = (most - least) / (SHADES - 1);
  return {
    ...colourBar(ruler, "viridis"),
    groupOf: (i) => Math.round((ruler.place(values[i]) - least) / step),
    look: { fill: { scale: "colour", signal: `${least} + ${step} * datum.group` } },
  };
}

/**
 * Gives each class a colour and a shape. Vega gets the classes as numbers, and their names only as the text of the
 * legend.
 */
function byClass(labels: readonly string[], title: string, named: readonly string[], others: number): Colouring {
  const groups = new Map(named.map((label, group) => [label, group]));
  const entries = named.map((label, k) => ({
    name: printable(label).trim() || "(blank)",
    colour: `#${PALETTE[k % PALETTE.length]}`,
    shape: SHAPES[Math.floor(k / PALETTE.length)],
  }));
  if (others > 0) entries.push({ name: counted(others, "other"), colour: OTHERS, shape: SHAPES[0] });
  const domain = [...entries.keys()];
  const scales = (["name", "colour", "shape"] as const).map(
    (name): Scale => ({ name, type: "ordinal", domain, range: entries.map((entry) => entry[name]) }),
  );
  const encode = { labels: { update: { text: { scale: "name", field: "value" } } } };
  return {
    scales,
    legends: [{ fill: "colour", shape: "shape", title: printable(title), encode }],
    groupOf: (i) => groups.get(labels[i]) ?? named.length,
    look: { fill: { scale: "colour", field: "group" }, shape: { scale: "shape", field: "group" } },
  };
}
