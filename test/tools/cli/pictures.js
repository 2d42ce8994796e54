// Reads what an SVG file of `--plot` shows.

const ENTITIES = { amp: "&", lt: "<", gt: ">", quot: '"' };

export function textsOf(svg) {
  const texts = svg.match(/(?<=<(?:text|tspan)\b[^>]*>)[^<]+/g);
  return texts.map((text) => text.replace(/&(\w+);/g, (_, name) => ENTITIES[name]));
}

/** The data's marks of one kind, "symbol" or "rect", without those of the legend. Only a symbol has x and y. */
export function marksOf(svg, kind) {
  const [, group = ""] = new RegExp(`<g class="mark-${kind} role-mark"[^>]*(?<!/)>(.*?)</g>`).exec(svg) ?? [];
  return (group.match(/<path[^>]*>/g) ?? []).map((path) => {
    const [, x, y] = /translate\((.*?),(.*?)\)/.exec(path) ?? [];
    return { x: Number(x), y: Number(y), fill: /fill="(.*?)"/.exec(path)[1] };
  });
}
