/**
 * How divide and conquer splits and deflates tridiagonal and bidiagonal matrices, whose entries are at most of order 1.
 */

import { float64 } from "../../matrix/scalar.js";
import { normalizer } from "../blas/norms.js";
import { DEFLATION_TOLERANCE, type Deflation, deflate, type Pole, rotationBetween } from "./deflation.js";
import type { Node, Problem } from "./divide.js";

/** T = diag(T₁, T₂) + |β|·w·wᵀ, where β joins the halves and w is 1 and sign β at the two ends that it joins. */
export function tridiagonalProblem(d: Float64Array, e: Float64Array, epsilon: number): Problem {
  return {
    order: d.length,
    isSquared: false,
    entriesOf({ first, end }): { d: number[]; e: number[] } {
      const torn = Array.from(d.subarray(first, end));
      torn[0] -= Math.abs(e[first - 1] ?? 0);
      torn[torn.length - 1] -= Math.abs(e[end - 1] ?? 0);
      return { d: torn, e: [...e.subarray(first, end - 1)] };
    },
    deflate(node, edge): Deflation {
      const half = node.halves[0].values.length;
      const beta = e[node.first + half - 1];
      const { unit, size, values } = inUnits(node, 2 * beta);
      const root = Math.sqrt(Math.abs(beta) / unit);
      const entries = values.map((value, position) => {
        return { position, value, weight: edge[position] * (position >= half && beta < 0 ? -root : root) };
      });
      const tolerance = DEFLATION_TOLERANCE * epsilon * size;
      // Dropping a weight changes the matrix by that weight times the length of z.
      const { rotations, ...rest } = deflate(
        entries,
        root === 0 ? 0 : tolerance / (Math.SQRT2 * root),
        (p, q, { cos, sin }) => {
          const gap = q.value - p.value;
          if (Math.abs(gap * cos * sin) > tolerance) return false;
          p.value += gap * sin * sin;
          q.value -= gap * sin * sin;
          return true;
        },
      );
      return { unit, ...rest, rotations: [rotations] };
    },
  };
}

/**
 * A node has its own columns, and its own rows but for the last, which joins it to the next node. So its last right
 * vector is a null vector; its last left vector is taken to be that row's, with a value of 0. The last node of a level
 * is square.
 *
 * In the halves' bases, a node is then diagonal but for the joining row, which holds the weights and has a pole of 0.
 */
export function bidiagonalProblem(d: Float64Array, e: Float64Array, epsilon: number): Problem {
  const order = d.length;
  return {
    order,
    isSquared: true,
    entriesOf: ({ first, end }) => ({
      d: [...d.subarray(first, end < order ? end - 1 : end)],
      e: [...e.subarray(first, end - 1)],
    }),
    deflate(node, edge): Deflation {
      const half = node.halves[0].values.length;
      const [alpha, beta] = [d[node.first + half - 1], e[node.first + half - 1]];
      const { unit, size, values } = inUnits(node, Math.max(Math.abs(alpha), Math.abs(beta)));
      const entries: Pole[] = values.map((value, position) => {
        return { position, value, weight: edge[position] * ((position < half ? alpha : beta) / unit) };
      });
      const [lead] = entries.splice(half - 1, 1);
      // A rotation turns the halves' two null vectors into one that has all their weight, and the null vector of the
      // whole node.
      const spare = node.end < order ? entries.splice(-1) : [];
      const nullRotations = spare.map((entry) => rotationBetween(entry, lead));
      lead.weight = nullRotations[0]?.length ?? lead.weight;

      const tolerance = DEFLATION_TOLERANCE * epsilon * size;
      const { poles, deflated, rotations } = deflate(entries, tolerance, (p, q) => q.value - p.value <= tolerance);
      if (poles.length > 0) poles[0].value = Math.max(poles[0].value, tolerance / 2);
      if (Math.abs(lead.weight) < tolerance) lead.weight = tolerance;
      (size > 0 ? poles : deflated).unshift(lead);
      return {
        unit,
        poles,
        deflated: deflated.concat(spare),
        rotations: [rotations, [...nullRotations, ...rotations]],
      };
    },
  };
}

/**
 * The halves' values divided by `unit`, a power of two near the largest of them and `coupling`. `size` is that largest
 * magnitude in the same units.
 */
function inUnits({ halves }: Node, coupling: number): { unit: number; size: number; values: number[] } {
  const all = halves.flatMap(({ values }) => Array.from(values));
  const largest = all.reduce((most, value) => Math.max(most, Math.abs(value)), Math.abs(coupling));
  const scale = normalizer(largest, float64);
  return { unit: 1 / scale, size: largest * scale, values: all.map((value) => value * scale) };
}
