/** The Newton basis (Bai, Hu and Reichel): w(k+1) = ((A − shift)·w(k) + coupling·w(k−1)) / divisor. */

import { type Complex, modulus, toComplex, ZERO } from "../../../matrix/scalar.js";

export interface NewtonStep {
  readonly shift: Complex;
  readonly coupling: number;
  readonly divisor: number;
}

export const PLAIN_STEP: NewtonStep = { shift: ZERO, coupling: 0, divisor: 1 };

const distance = (a: Complex, b: Complex): number => Math.hypot(a.re - b.re, a.im - b.im);

/**
 * `count` steps whose shifts are Ritz values in Leja's order: each is the furthest from those before it, by the
 * product of the distances. For a real matrix a conjugate pair takes two steps in real arithmetic.
 */
export function newtonSteps(ritzValues: readonly Complex[], count: number, isReal: boolean): NewtonStep[] {
  const candidates = ritzValues.filter(({ im }) => !isReal || im >= 0);
  const largest = candidates.reduce((a, b) => (modulus(b) > modulus(a) ? b : a));
  // The products grow as powers of the spectrum's capacity, which is a quarter to a half of its diameter.
  const divisor = ritzValues.reduce((most, z) => Math.max(most, distance(z, largest)), 0) / 3 || modulus(largest) || 1;
  const steps: NewtonStep[] = [];
  const merits = candidates.map(() => 0);
  for (let shift = largest; steps.length < count; ) {
    const isPair = isReal && shift.im !== 0;
    steps.push({ shift: isReal ? toComplex(shift.re) : shift, coupling: 0, divisor });
    if (isPair) steps.push({ shift: toComplex(shift.re), coupling: shift.im ** 2 / divisor, divisor });
    for (const [i, z] of candidates.entries()) {
      merits[i] += Math.log(distance(z, shift)) + (isPair ? Math.log(distance(z, { re: shift.re, im: -shift.im })) : 0);
    }
    const best = merits.reduce((best, merit, i) => (merit > merits[best] ? i : best), 0);
    const haveAllHadATurn = merits[best] === -Infinity;
    if (haveAllHadATurn) merits.fill(0);
    shift = haveAllHadATurn ? largest : candidates[best];
  }
  return steps.slice(0, count);
}
