/** The part of a `Matrix` that loops over its entries need: a buffer, a shape, two strides and a structure. */

import type { Band } from "./band.js";
import type { ScalarType, Storage } from "./scalar.js";
import type { Structure } from "./structure.js";

/** Entry (i, j) starts at `data[offset + i·rowStride + j·colStride]`. `Matrix` documents each member. */
export interface StridedView {
  readonly type: ScalarType;
  readonly data: Storage;
  readonly offset: number;
  readonly rows: number;
  readonly cols: number;
  readonly rowStride: number;
  readonly colStride: number;
  readonly conjugated: boolean;
  readonly structure: Structure;
  readonly shift: number;
  readonly band: Band | undefined;
  readonly isPlain: boolean;
  readonly shown: Band;
  checkAttached(): void;
}
