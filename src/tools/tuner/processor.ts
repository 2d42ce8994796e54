/** The search for a back end: the micro-tile, then the cache blocks around it, then the tiles of whole routines. */

import { closeEngines } from "../../executors/engine.js";
import type { Backend } from "../../kernels/backend.js";
import { Core } from "../../kernels/core.js";
import { openBackend } from "../../kernels/open.js";
import { createBackend } from "../../kernels/selection.js";
import type { BackendName, Tuning } from "../../kernels/tuning.js";
import { float64, ONE } from "../../matrix/scalar.js";
import { lu, Matrix, matmul, qr } from "../../packages/ashlar/index.js";
import { setTunedConstants } from "../../planning/profile/profile.js";
import { CHOICES, flawOfBlocks, flawOfShape } from "../../planning/profile/search-space.js";
import type { LargestTiles, Tuned } from "../../planning/tuning.js";
import { LARGEST_TILES } from "../../planning/tuning.js";
import { caches } from "../../platform/hardware.js";
import { fill } from "../../tile/elementwise.js";
import { gemm } from "../../tile/gemm.js";
import { scratch } from "../../tile/view.js";
import { checkKernels, checkRoutine } from "./checks.js";
import { type Candidate, prune, type SearchStage, timed } from "./race.js";

/** The product on one core by which kernels are timed. Every depth block divides it nearly evenly. */
const TRIAL = { side: 720, depth: 1536 } as const;

const ROUTINES = {
  productTile: { name: "matmul", n: 3072, cubes: 2, run: (A: Matrix) => matmul(A, A) },
  factorizationTile: { name: "lu", n: 4608, cubes: 2 / 3, run: (A: Matrix) => lu(A) },
  orthogonalTile: { name: "qr", n: 3840, cubes: 4 / 3, run: (A: Matrix) => qr(A) },
} as const;

export class ProcessorSearch {
  /** The constants that the stages so far have chosen in place of the defaults. */
  private tuned: Tuned = {};
  private readonly backend: Backend;
  private readonly operands: Core;

  constructor(private readonly name: BackendName) {
    this.use({});
    this.backend = createBackend(name);
    this.operands = new Core(this.backend);
  }

  /**
   * The stages, each with its share of the time. A stage is built only after the winners of the earlier ones have been
   * passed to `adopt`, since its candidates depend on them.
   */
  get stages(): readonly (readonly [share: number, stage: () => SearchStage<Tuned>])[] {
    const blocks = (tuning: Tuning): string | undefined => flawOfBlocks(tuning, caches());
    return [
      [3, () => this.kernels("micro-tile", ["microVectors", "microColumns"], flawOfShape, true)],
      [1, () => this.kernels("unrolling", ["unroll"], () => undefined, true)],
      [3, () => this.kernels("cache blocks", ["depthBlock", "leftBlockBytes"], blocks, false)],
      ...(Object.keys(ROUTINES) as (keyof typeof ROUTINES)[]).map((key) => [4, () => this.tiles(key)] as const),
    ];
  }

  adopt(choice: Tuned): void {
    this.tuned = { ...this.tuned, ...choice };
    this.use(this.tuned);
  }

  private get tuning(): Tuning & LargestTiles {
    return { ...this.backend.tuning, ...LARGEST_TILES[this.name], ...this.tuned };
  }

  /**
   * @param isNewCode Whether the candidates generate different kernels, and do not only call the same ones differently.
   */
  private kernels(
    title: string,
    keys: readonly (keyof Tuned)[],
    flawOf: (tuning: Tuning) => string | undefined,
    isNewCode: boolean,
  ): SearchStage<Tuned> {
    const { kept, pruned } = this.options(keys, flawOf);
    const { side, depth } = TRIAL;
    this.operands.scratch.release(0);
    const [A, B, C] = [
      [side, depth],
      [depth, side],
      [side, side],
    ].map(([m, n]) => scratch(this.operands, float64, m, n));
    for (const X of [A, B, C]) fill(this.operands, ONE, X);
    const candidates = kept.map((value): Candidate<Tuned> => {
      const tuned = { ...this.tuned, ...value };
      let core: Core;
      const multiply = (): void => gemm(core, ONE, A, B, ONE, C);
      return {
        value,
        label: labelOf(value),
        check: () => {
          this.use(tuned);
          if (isNewCode) checkKernels();
          else checkRoutine("matmul", { m: 170, n: 70, k: (value.depthBlock as number) + 1 }, {});
          core = new Core(openBackend({ ...this.backend.handle, tuned }));
          multiply();
        },
        rate: () => timed(2 * side * side * depth, multiply),
      };
    });
    return { title, candidates, pruned };
  }

  private tiles(key: keyof typeof ROUTINES): SearchStage<Tuned> {
    const { name, n, cubes, run } = ROUTINES[key];
    const { kept, pruned } = this.options([key], (tuning) =>
      tuning[key] > tuning.depthBlock ? "deeper than a cache block" : undefined,
    );
    const A = Matrix.random(n, n, { seed: 1 });
    const candidates = kept.map(
      (value): Candidate<Tuned> => ({
        value,
        label: labelOf(value),
        check: () => {
          const size = value[key] as number;
          checkRoutine(name, { m: size + 9, n: size + 9 }, { tileSize: [size] });
        },
        // No kernel depends on a tile's size, so the engine and its threads can stay.
        rate: () => {
          setTunedConstants(this.name, { ...this.tuned, ...value });
          return timed(cubes * n ** 3, () => run(A));
        },
      }),
    );
    return { title: `tiles of ${name}`, candidates, pruned };
  }

  /** Every combination of the choices for these keys. */
  private options(
    keys: readonly (keyof Tuned)[],
    flawOf: (tuning: Tuning & LargestTiles) => string | undefined,
  ): ReturnType<typeof prune<Tuned>> {
    const { tuning } = this;
    const all = keys.reduce<Tuned[]>(
      (list, key) => list.flatMap((some) => CHOICES[key].map((value) => ({ ...some, [key]: value }))),
      [{}],
    );
    const present = Object.fromEntries(keys.map((key) => [key, tuning[key]]));
    return prune(present, all, (option) => flawOf({ ...tuning, ...option }));
  }

  private use(tuned: Tuned): void {
    setTunedConstants(this.name, tuned);
    closeEngines();
  }
}

function labelOf(choice: Tuned): string {
  return Object.entries(choice)
    .map(([key, value]) => `${key} ${value}`)
    .join(", ");
}
