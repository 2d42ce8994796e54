/** What all charts share: the size, the heading and the style. */

import type { Spec } from "vega";

/** The size of the area inside the axes, in pixels. */
export const WIDTH = 600;
export const HEIGHT = 440;

export const INK = "#2f5f9e";

/** Gives a chart the common size and style, a title, and `notes` as lines under the title. */
export function framed(title: string, notes: readonly string[], chart: Spec): Spec {
  const font = { labelFontSize: 12, titleFontSize: 13, titleFontWeight: "normal" } as const;
  return {
    width: WIDTH,
    height: HEIGHT,
    padding: 16,
    background: "white",
    title: { text: printable(title), subtitle: notes.length > 0 ? notes.map(printable) : undefined },
    config: {
      // With ARIA on, every point in the file would carry a description of itself.
      mark: { aria: false },
      title: {
        anchor: "start",
        frame: "group",
        fontSize: 15,
        offset: 12,
        limit: WIDTH,
        subtitleColor: "#555",
        subtitleFontSize: 12,
      },
      axis: { ...font, gridColor: "#e8e8e8", labelOverlap: true, labelSeparation: 6, titlePadding: 8 },
      legend: { ...font, labelLimit: 320, titleLimit: 320 },
    },
    ...chart,
  };
}

/** Replaces the characters that XML forbids even when escaped. Vega escapes markup, but lets those through. */
export function printable(text: string): string {
  return text.replace(/\s/g, " ").replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, "\ufffd");
}

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}
