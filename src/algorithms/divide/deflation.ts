/** Deflation: the entries of a merge that need no secular equation, because their weight is tiny or can be made so. */

/** Column p becomes cos·p + sin·q, and column q becomes cos·q − sin·p. */
export interface Rotation {
  readonly p: number;
  readonly q: number;
  readonly cos: number;
  readonly sin: number;
}

/** An entry of the diagonal, its weight, and the column of the halves' vectors that goes with it. */
export interface Pole {
  readonly position: number;
  value: number;
  weight: number;
}

/** The deflated form of diag(values) + z·zᵀ, or of its analogue for singular values, scaled by 1 / `unit`. */
export interface Deflation {
  readonly unit: number;
  /** The poles that remain for the secular equation. They ascend, and are well separated. */
  readonly poles: readonly Pole[];
  readonly deflated: readonly Pole[];
  /** The deflating rotations of each side's vectors, in the order in which they were made. */
  readonly rotations: readonly (readonly Rotation[])[];
}

/** Weights and perturbations up to this many times ε count as zero. */
export const DEFLATION_TOLERANCE = 4;

/** The rotation that moves all of p's weight to q. */
export function rotationBetween(p: Pole, q: Pole): Rotation & { readonly length: number } {
  const size = Math.max(Math.abs(p.weight), Math.abs(q.weight));
  if (size === 0) return { p: p.position, q: q.position, cos: 1, sin: 0, length: 0 };
  const [a, b] = [p.weight / size, q.weight / size];
  const length = Math.sqrt(a * a + b * b);
  return { p: p.position, q: q.position, cos: b / length, sin: -a / length, length: length * size };
}

/**
 * @param tolerance The largest weight that counts as zero.
 * @param join Says whether a rotation between neighbours perturbs little enough, and if so updates their values.
 */
export function deflate(
  entries: readonly Pole[],
  tolerance: number,
  join: (p: Pole, q: Pole, rotation: Rotation) => boolean,
): { poles: Pole[]; deflated: Pole[]; rotations: Rotation[] } {
  const [poles, deflated, rotations]: [Pole[], Pole[], Rotation[]] = [[], [], []];
  for (const entry of entries.toSorted((a, b) => a.value - b.value)) {
    if (Math.abs(entry.weight) <= tolerance) {
      deflated.push(entry);
      continue;
    }
    const last = poles.at(-1);
    const rotation = last && rotationBetween(last, entry);
    if (last && rotation && join(last, entry, rotation)) {
      entry.weight = rotation.length;
      rotations.push(rotation);
      deflated.push(last);
      poles.pop();
    }
    poles.push(entry);
  }
  return { poles, deflated, rotations };
}
