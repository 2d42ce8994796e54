/** Finds the circles in a graph of imports. */

/** The files that each file imports. */
type Imports = ReadonlyMap<string, readonly string[]>;

/** Chains of imports that end where they start. Every file that lies on any circle appears in at least one. */
export function findCircles(imports: Imports): string[][] {
  const circles: string[][] = [];
  for (const file of imports.keys()) {
    const circle = circles.some((chain) => chain.includes(file)) ? undefined : shortestCircle(imports, file);
    if (circle) circles.push(circle);
  }
  return circles;
}

/** A breadth-first search from `start` back to itself. */
function shortestCircle(imports: Imports, start: string): string[] | undefined {
  // A map's iterator also visits the entries that are added meanwhile, so the map serves as the queue.
  const chains = new Map([[start, [start]]]);
  for (const [file, chain] of chains) {
    for (const next of imports.get(file) ?? []) {
      if (next === start) return [...chain, start];
      if (!chains.has(next)) chains.set(next, [...chain, next]);
    }
  }
  return undefined;
}
