/**
 * The bulge chase of the QR iteration: similarity transformations by reflectors of two or three rows, one after the
 * other down the diagonal.
 */

import { times } from "../language/builder.js";
import type { Factor, Field } from "../language/field.js";
import { type Context, Kernel } from "../language/kernel.js";
import type { Int, Vec } from "../language/values.js";
import { makeReflector } from "./householder.js";

const MATRICES = ["h", "hStride", "cols", "u", "uStride", "uRows"] as const;
const PARAMETERS = [...MATRICES, "x", "position", "steps", "left", "bottom", "end"] as const;

/** I − τ·v·vᴴ. The leading 1 of v is left out. */
interface Reflector {
  readonly tau: Factor;
  readonly v: readonly Factor[];
}

/** The reflector that takes the vector at x to β·e₁, which replaces it. */
function annihilate(context: Context, x: Int, size: number): Reflector {
  const { k, field } = context;
  const { tau, beta } = makeReflector(context, x, k.int(0), k.int(size * field.bytes));
  const tail = times(size - 1, (i) => x.at((i + 1) * field.bytes));
  const v = tail.map((at) => field.factor(at));
  field.storeEntry(x.at(), beta);
  for (const at of tail) field.storeEntry(at, k.constant(0));
  return { tau: field.factorOf(tau), v };
}

function conjugated(field: Field, { tau, v }: Reflector): Reflector {
  return { tau: field.conjugateFactor(tau), v: v.map((entry) => field.conjugateFactor(entry)) };
}

/** Multiplies the row (first, …rest) by a reflector, in each lane. */
function mix(field: Field, { tau, v }: Reflector, conjugate: Reflector, [first, ...rest]: readonly Vec[]): Vec[] {
  const sum = field.times(rest[0], v[0]).plus(first);
  for (let i = 1; i < rest.length; i++) field.addProduct(sum, rest[i], v[i]);
  const weight = field.times(sum, tau);
  for (const [i, entry] of rest.entries()) field.subtractProduct(entry, weight, conjugate.v[i]);
  return [first.minus(weight), ...rest];
}

/**
 * H = Pᴴ·H·P and U = U·P, where P acts from `position` on and Pᴴ·x = β·e₁. H is zero in those rows before the column
 * `left`, and in those columns from the row `bottom` on. Each further step is one place down the diagonal, as far as
 * the row `end`, and takes for x the column that the last one filled.
 */
function chase(size: number): Kernel<typeof PARAMETERS> {
  return new Kernel(PARAMETERS, (context) => {
    const { k, field, args } = context;
    const [h, hStride, uStride] = [args.h, args.hStride, args.uStride].map((at) => k.int(at));
    const [x, position, left, bottom] = [args.x, args.position, args.left, args.bottom].map((at) => k.int(at));

    k.range(0, k.int(args.steps), 1, () => {
      const reflector = annihilate(context, x, size);
      const conjugate = conjugated(field, reflector);

      const rows = h.plus(position.times(field.bytes)).plus(left.times(hStride));
      k.range(left, k.int(args.cols), 1, () => {
        const places = times(size, (i) => rows.at(i * field.bytes));
        const entries = places.map((at) => field.entry(at));
        for (const [i, entry] of mix(field, conjugate, reflector, entries).entries())
          field.storeEntry(places[i], entry);
        rows.advance(hStride);
      });

      const mixColumns = (matrix: Int, stride: Int, height: Int): void => {
        const columns = times(size, (j) => matrix.plus(position.plus(j).times(stride)));
        k.sweep(0, height.times(field.bytes), (offset, mask) => {
          const entries = columns.map((column) => k.load(column.at(offset), mask));
          for (const [j, entry] of mix(field, reflector, conjugate, entries).entries()) {
            k.store(columns[j].at(offset), entry, mask);
          }
        });
      };
      mixColumns(h, hStride, bottom.min(k.int(args.end)));
      mixColumns(k.int(args.u), uStride, k.int(args.uRows));

      x.set(h.plus(position.times(hStride.plus(field.bytes))).plus(field.bytes));
      for (const index of [position, left, bottom]) index.advance(1);
    });
  });
}

/** The kernels, keyed by the number of rows in the reflector. Only real matrices use three. */
export const chaseKernels: Readonly<Record<number, Kernel<typeof PARAMETERS>>> = { 2: chase(2), 3: chase(3) };
