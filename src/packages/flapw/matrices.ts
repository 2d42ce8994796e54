/** The muffin-tin parts of the matrices of an electronic structure calculation. */

import { duplicate, inType, writtenOut } from "../../algorithms/blas/elementwise.js";
import { requireHermitian } from "../../algorithms/eigen/hermitian.js";
import { type AtomTiles, assemble } from "../../algorithms/flapw.js";
import { describe } from "../../matrix/arguments.js";
import { ArgumentError, AshlarError, errorFromCode, ShapeError } from "../../matrix/errors.js";
import { formatShape } from "../../matrix/format.js";
import type { MatrixLike } from "../../matrix/matrix.js";
import { Matrix } from "../../matrix/matrix.js";
import { type DType, modulus, type Promote, promote } from "../../matrix/scalar.js";
import { hermitianLower } from "../../matrix/structure.js";
import type { Job } from "../../planning/job.js";
import type { Options } from "../../planning/options.js";
import { planCall } from "../../planning/plan.js";
import { run } from "../../planning/run.js";
import { operand, type TypeOf, vectorOperand } from "../ashlar/arguments/operands.js";
import { checkOptions } from "../ashlar/arguments/options.js";

/** One atom, with N_L local functions of its own and the N_G plane waves that all share. */
export interface Atom {
  /** The matching coefficients, N_L × N_G. */
  A: MatrixLike;
  B: MatrixLike;
  /** N_L × N_L. Taa and Tbb are Hermitian, and Tba is the adjoint of Tab. */
  Taa: MatrixLike;
  Tab: MatrixLike;
  Tbb: MatrixLike;
  /** The diagonal of U. */
  u: MatrixLike;
}

/** Hermitian views, of which the lower triangles are stored. */
export interface HamiltonianOverlap<D extends DType = DType> {
  H: Matrix<D>;
  S: Matrix<D>;
}

type TypeOfAtom<T extends Atom> = Promote<
  Promote<TypeOf<T["A"]>, TypeOf<T["B"]>>,
  Promote<TypeOf<T["Tab"]>, Promote<TypeOf<T["Taa"]>, TypeOf<T["Tbb"]>>>
>;

const MATRICES = ["A", "B", "Taa", "Tab", "Tbb"] as const;

/** H = Σ Aᴴ·Taa·A + Aᴴ·Tab·B + Bᴴ·Tabᴴ·A + Bᴴ·Tbb·B and S = Σ Aᴴ·A + Bᴴ·Uᴴ·U·B, over the atoms. */
export function hamiltonianOverlap<T extends Atom>(
  atoms: readonly T[],
  options?: Options,
): HamiltonianOverlap<TypeOfAtom<T>> {
  checkOptions("hamiltonianOverlap", options);
  if (!Array.isArray(atoms) || atoms.length === 0) {
    throw new ArgumentError(`hamiltonianOverlap needs a list with at least one atom, not ${describe(atoms)}.`);
  }
  const checked = Array.from(atoms, matricesOf);
  const waves = checked[0].A.cols;
  for (const [a, atom] of checked.entries()) requireShapes(atom, a, waves);
  const operands = checked.flatMap((atom) => MATRICES.map((name) => atom[name]));
  const type = operands.map((M) => M.type).reduce(promote);
  const moduli = checked.flatMap(({ u }) => Array.from({ length: u.rows }, (_, i) => modulus(u.read(i, 0))));
  const depth = moduli.length;

  const small = checked.reduce((sum, { A }) => sum + 3 * A.rows ** 2 * waves, 0);
  const products = (5 / 2) * depth * waves ** 2 + small;
  const job: Job = { kind: "product", type, extents: [waves, waves, depth], products, visits: 3 * depth * waves };
  return run(planCall("hamiltonianOverlap", operands, job, options), (flow) => {
    const tiles = checked.map((atom, a): AtomTiles => {
      const plain = (M: Matrix): AtomTiles["A"] => inType(flow, writtenOut(flow, flow.input(M)), type);
      const mirrored = (name: "Taa" | "Tbb"): AtomTiles["A"] =>
        duplicate(flow, requireHermitian(flow, flow.input(atom[name]), `atoms[${a}].${name}`).A, type);
      return { A: plain(atom.A), B: plain(atom.B), Taa: mirrored("Taa"), Tab: plain(atom.Tab), Tbb: mirrored("Tbb") };
    });
    const u = flow.input(Matrix.generate(depth, 1, (i) => moduli[i], { dtype: type.real.name }));
    const [H, S] = [0, 1].map(() => flow.output(type, waves, waves, "column").as(hermitianLower));
    assemble(flow, tiles, u, H, S);
    return { H: flow.keep(H).as(hermitianLower), S: flow.keep(S).as(hermitianLower) } as HamiltonianOverlap<
      TypeOfAtom<T>
    >;
  });
}

type Checked = Readonly<Record<keyof Atom, Matrix>>;

function matricesOf(atom: Atom, a: number): Checked {
  if (atom && Object.hasOwn(atom, "Tba"))
    throw new ArgumentError(`atoms[${a}] has a Tba, which follows from Tab. Leave it out.`);
  const entries = [...MATRICES, "u" as const].map((name) => {
    if (atom?.[name] === undefined)
      throw new ArgumentError(`atoms[${a}] has no ${name}. An atom is { A, B, Taa, Tab, Tbb, u }.`);
    const M = named(`atoms[${a}].${name}`, () => (name === "u" ? vectorOperand : operand)(atom[name]));
    if (M instanceof Matrix) return [name, name === "u" && M.rows === 1 ? M.T : M];
    throw new ArgumentError(
      `hamiltonianOverlap needs matrices in memory, not a ${M.constructor.name}. Use gather() first.`,
    );
  });
  return Object.fromEntries(entries);
}

function named<T>(name: string, read: () => T): T {
  try {
    return read();
  } catch (thrown) {
    throw thrown instanceof AshlarError ? errorFromCode(thrown.code, `${name}: ${thrown.message}`) : thrown;
  }
}

function requireShapes(atom: Checked, a: number, waves: number): void {
  const { rows } = atom.A;
  for (const [name, M] of Object.entries(atom)) {
    const cols = name === "u" ? 1 : name.startsWith("T") ? rows : waves;
    if (M.rows === rows && M.cols === cols) continue;
    throw new ShapeError(`atoms[${a}].${name} must be ${rows}×${cols}, but is ${formatShape(M)}.`);
  }
}
