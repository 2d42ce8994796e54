/** Which entries of a view are stored, and what the others are. */

import { checkBoolean, checkChoice, checkKeys } from "./arguments.js";
import { ShapeError } from "./errors.js";
import { formatShape } from "./format.js";

export type Uplo = "lower" | "upper";

const kinds = ["triangular", "unit-triangular", "hermitian", "symmetric", "general"] as const;
export type StructureKind = (typeof kinds)[number];

/** There is one instance of each structure, so they compare by identity. */
export class Structure {
  /** Whether the entries that are not stored are zero. */
  readonly isTriangular: boolean;
  /** Whether the entries that are not stored mirror the stored ones. */
  readonly isMirrored: boolean;

  private constructor(
    readonly id: number,
    readonly kind: StructureKind,
    readonly isLower: boolean,
  ) {
    this.isTriangular = kind === "triangular" || kind === "unit-triangular";
    this.isMirrored = kind === "hermitian" || kind === "symmetric";
  }

  static readonly all: readonly Structure[] = Array.from(
    { length: 2 * kinds.length - 1 },
    (_, id) => new Structure(id, kinds[id >> 1], id % 2 === 0),
  );

  static of(kind: Exclude<StructureKind, "general">, uplo: Uplo): Structure {
    return Structure.all[2 * kinds.indexOf(kind) + (uplo === "lower" ? 0 : 1)];
  }

  get uplo(): Uplo {
    return this.isLower ? "lower" : "upper";
  }

  get transposed(): Structure {
    return this === general ? this : Structure.all[this.id ^ 1];
  }

  /** Whether the diagonal that lies `above` places above the main one is in the stored part. */
  stores(above: number): boolean {
    return this === general || (this.isLower ? above <= 0 : above >= 0);
  }
}

export const general: Structure = Structure.all[Structure.all.length - 1];
export const lower: Structure = Structure.of("triangular", "lower");
export const upper: Structure = Structure.of("triangular", "upper");
export const unitLower: Structure = Structure.of("unit-triangular", "lower");
export const unitUpper: Structure = Structure.of("unit-triangular", "upper");
export const hermitianLower: Structure = Structure.of("hermitian", "lower");

/** Checks the arguments of `triangular`, `hermitian` or `symmetric`, and returns the structure that they ask for. */
export function structureFor(
  shape: { readonly rows: number; readonly cols: number },
  kind: "triangular" | "hermitian" | "symmetric",
  uplo: Uplo,
  options?: { unit?: boolean },
): Structure {
  checkKeys(kind, options, ["unit"]);
  const isUnit = checkBoolean("unit", options?.unit ?? false);
  const structure = Structure.of(
    isUnit ? "unit-triangular" : kind,
    checkChoice("The triangle", uplo, ["lower", "upper"]),
  );
  if (structure.isMirrored && shape.rows !== shape.cols) {
    throw new ShapeError(`A ${kind} view needs a square matrix, but this one is ${formatShape(shape)}.`);
  }
  return structure;
}
