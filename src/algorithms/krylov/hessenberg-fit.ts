/** The least-squares problem of GMRES, min ‖β·e₁ − H·y‖, for a Hessenberg matrix H that grows by columns. */

import { type Complex, conjugate, modulus, plus, times, ZERO } from "../../matrix/scalar.js";

interface Rotation {
  readonly cos: Complex;
  readonly sin: number;
}

/** Plane rotations keep H triangular. */
export class HessenbergFit {
  /** The columns of the triangle, whose diagonal is real. */
  private readonly triangle: Complex[][] = [];
  private readonly rotations: Rotation[] = [];
  /** The rotated right-hand side. */
  private readonly target: Complex[];

  constructor(beta: number) {
    this.target = [{ re: beta, im: 0 }];
  }

  get residual(): number {
    return modulus(this.target[this.target.length - 1]);
  }

  /**
   * Adds the next column, given as its `entries` down to the diagonal and the one `below`, and returns true. If its
   * part that is independent of the earlier columns is no longer than `negligible`, it returns false instead.
   */
  extend(entries: readonly Complex[], below: number, negligible: number = 0): boolean {
    const { rotations, target } = this;
    const column = entries.slice();
    for (let i = 0; i < rotations.length; i++) rotate(rotations[i], column, i);
    const last = column.length - 1;
    const length = Math.hypot(modulus(column[last]), below);
    if (!(length > negligible)) return false;
    rotations.push({ cos: times(column[last], 1 / length), sin: below / length });
    column[last] = { re: length, im: 0 };
    target.push(ZERO);
    rotate(rotations[last], target, last);
    this.triangle.push(column);
    return true;
  }

  solution(): Complex[] {
    return backSubstitute(this.triangle, this.target.slice(0, -1));
  }
}

/** Overwrites y with R⁻¹·y, for the leading columns of an upper triangle with a real diagonal. */
export function backSubstitute(R: readonly (readonly Complex[])[], y: Complex[]): Complex[] {
  for (let j = y.length - 1; j >= 0; j--) {
    y[j] = times(y[j], 1 / R[j][j].re);
    addMultiple(times(y[j], -1), R[j], y, j);
  }
  return y;
}

/** y = y + α·x, in the first `count` entries. */
export function addMultiple(alpha: Complex, x: readonly Complex[], y: Complex[], count: number = x.length): void {
  for (let i = 0; i < count; i++) y[i] = plus(y[i], times(x[i], alpha));
}

function rotate({ cos, sin }: Rotation, x: Complex[], i: number): void {
  const [a, b] = [x[i], x[i + 1]];
  x[i] = plus(times(a, conjugate(cos)), times(b, sin));
  x[i + 1] = plus(times(b, cos), times(a, -sin));
}
