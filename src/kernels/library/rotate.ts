/** Plane rotations: between two column-major blocks of one shape, and between listed columns of one. */

import type { Builder } from "../language/builder.js";
import { Kernel } from "../language/kernel.js";
import type { Address } from "../language/program.js";
import type { Mask, Vec } from "../language/values.js";
import { CACHE_LINE } from "../tuning.js";

const PARAMETERS = ["rows", "cols", "x", "xStride", "y", "yStride", "cos", "sin"] as const;

/** (x, y) = (c·x + s·y, c·y − s·x). */
function rotate(k: Builder, x: Address, y: Address, c: Vec, s: Vec, mask?: Mask): void {
  const [a, b] = [k.load(x, mask), k.load(y, mask)];
  const [first, second] = [a.times(c), b.times(c)];
  first.addProduct(b, s);
  second.subtractProduct(a, s);
  k.store(x, first, mask);
  k.store(y, second, mask);
}

/** A kernel that rotates X with Y. It takes a real c and s for each column, or for each real number down a column. */
function rotation(isByColumn: boolean): Kernel<typeof PARAMETERS> {
  return new Kernel(PARAMETERS, ({ k, field, args }) => {
    const [x, y, cos, sin] = [args.x, args.y, args.cos, args.sin].map((at) => k.int(at));
    const heightBytes = k.int(args.rows).times(field.bytes);
    k.range(0, k.int(args.cols), 1, (j) => {
      const position = j.times(k.precision);
      k.sweep(0, heightBytes, (offset, mask) => {
        const load = (at: Address): Vec => k.load(at, mask);
        const [c, s] = [cos, sin].map((v) => (isByColumn ? k.broadcast(v.at(position)) : load(v.at(offset))));
        rotate(k, x.at(offset), y.at(offset), c, s, mask);
      });
      x.advance(k.int(args.xStride));
      y.advance(k.int(args.yStride));
    });
  });
}

export const rotationKernels = { byRow: rotation(false), byColumn: rotation(true) };

/**
 * Applies a list of rotations to the columns of Z. Each item is four doubles: two column indices, a cosine and a sine.
 * The columns are contiguous, and each is a whole number of cache lines.
 */
export const listedRotationsKernel = new Kernel(["count", "list", "z", "stride"], ({ k, args }) => {
  const [list, z, stride] = [args.list, args.z, args.stride].map((at) => k.int(at));
  k.range(0, k.int(args.count), 1, () => {
    const [x, y] = [0, 8].map((offset) => z.plus(k.int(list.at(offset)).times(stride)));
    const [c, s] = [16, 24].map((offset) => k.broadcast(list.at(offset)));
    k.range(0, stride, CACHE_LINE, (line) => {
      for (let part = 0; part < CACHE_LINE; part += k.vectorBytes) rotate(k, x.at(line, part), y.at(line, part), c, s);
    });
    list.advance(32);
  });
});
