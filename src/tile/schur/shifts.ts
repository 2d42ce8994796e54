/** The shifts of the QR iteration, and the bulges that carry them. */

import { type Complex, conjugate, plus, times, toComplex } from "../../matrix/scalar.js";
import { minus, over, shrunk, sizeOf, squareRoot } from "./complex.js";
import type { Staged } from "./staged.js";
import type { Window } from "./window.js";

/** The angle between successive exceptional shifts. No multiple of it returns to a direction that was tried. */
const GOLDEN_ANGLE = 2.399963229728653;

/** The shifts of one bulge: the given shift, and in a real matrix its conjugate too. */
export function withPartner(H: Staged, shift: Complex): Complex[] {
  return H.isComplex ? [shift] : [shift, conjugate(shift)];
}

/** Of the eigenvalues of the 2×2 block that ends in row k, the one nearer to H(k, k). */
export function wilkinsonShift(H: Staged, k: number): Complex {
  const last = H.get(k, k);
  const half = shrunk(minus(H.get(k - 1, k - 1), last), 2);
  const unit = sizeOf(half) + Math.sqrt(H.size(k - 1, k)) * Math.sqrt(H.size(k, k - 1));
  if (H.size(k - 1, k) === 0) return last;
  const p = shrunk(half, unit);
  const product = times(shrunk(H.get(k - 1, k), unit), shrunk(H.get(k, k - 1), unit));
  const root = squareRoot(plus(times(p, p), product));
  const larger = p.re * root.re + p.im * root.im < 0 ? minus(p, root) : plus(p, root);
  return minus(last, times(over(product, larger), unit));
}

/**
 * A point about as far from H(k, k) as the eigenvalues nearby can be, in a direction that differs with each `turn`.
 * It breaks the symmetries under which ordinary shifts make no progress, as in a cyclic permutation.
 */
export function exceptionalShift(H: Staged, k: number, turn: number): Complex {
  const direction = { re: Math.cos(turn * GOLDEN_ANGLE), im: Math.sin(turn * GOLDEN_ANGLE) };
  return plus(H.get(k, k), times(direction, H.size(k, k - 1)));
}

/** Starts a bulge in the block from `top` up to `end`, from the first column of ∏(H − shift·I). */
export function introduceBulge(window: Window, shifts: readonly Complex[], top: number, end: number): void {
  const { H } = window;
  const column = H.isComplex
    ? [minus(H.get(top, top), shifts[0]), H.get(top + 1, top)]
    : columnOfDoubleShift(H, top, shifts[0], shifts[1]);
  window.reflect(column, top, top, Math.min(top + column.length + 1, end));
}

/**
 * The first column of (H − s·I)(H − t·I), up to a factor. The shifts are subtracted before anything is multiplied,
 * which keeps the digits that tell a cluster apart.
 */
function columnOfDoubleShift(H: Staged, k: number, s: Complex, t: Complex): Complex[] {
  const [first, second] = [minus(H.get(k, k), s), minus(H.get(k, k), t)];
  const unit = sizeOf(second) + H.size(k + 1, k) || 1;
  const below = H.re(k + 1, k) / unit;
  return [
    times(first, shrunk(second, unit)).re + below * H.re(k, k + 1),
    below * (first.re + (H.re(k + 1, k + 1) - t.re)),
    below * H.re(k + 2, k + 1),
  ].map(toComplex);
}
