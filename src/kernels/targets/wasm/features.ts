/** Finds out what this engine's WebAssembly can do, by trying. */

import { messageOf, ResourceError } from "../../../matrix/errors.js";
import { float64 } from "../../../matrix/scalar.js";
import type { WasmHandle } from "../../backend.js";
import { Kernel } from "../../language/kernel.js";
import { pageCount, wasmBackend } from "./backend.js";
import { type Dialect, integers } from "./binary.js";

/** The dialects to try, the fastest first. */
const DIALECTS: readonly Dialect[] = [
  { hasFma: true, addressBits: 64 },
  { hasFma: true, addressBits: 32 },
  { hasFma: false, addressBits: 64 },
  { hasFma: false, addressBits: 32 },
];

/**
 * The fractions of the largest memory to ask for, in turn. A phone refuses even to reserve the address space for all of
 * it.
 */
const SHARES_OF_MEMORY = [1, 1 / 4, 1 / 16];

const multiplyAdd = new Kernel(["sum", "x"], ({ k, args }) => {
  const [sum, x] = [k.broadcast(args.sum), k.broadcast(args.x)];
  sum.addProduct(x, x);
  k.storeFirst(args.sum, sum);
});

let known: Dialect | undefined;

export function wasmDialect(): Dialect {
  return known ?? createWasmHandle().dialect;
}

/** Why WebAssembly cannot run here, if it cannot. */
export function wasmObstacle(): string | undefined {
  try {
    wasmDialect();
    return undefined;
  } catch (thrown) {
    return messageOf(thrown);
  }
}

/** A new memory, in the best dialect that works here. */
export function createWasmHandle(): WasmHandle {
  let cause: unknown;
  for (const share of SHARES_OF_MEMORY) {
    for (const dialect of known ? [known] : DIALECTS) {
      try {
        const handle: WasmHandle = { name: "wasm", memory: createMemory(dialect, share), dialect };
        if (!known && isFused(handle) !== dialect.hasFma) continue;
        known = dialect;
        return handle;
      } catch (thrown) {
        cause = thrown;
      }
    }
  }
  throw new ResourceError(
    "WebAssembly with SIMD cannot run here. Enable it, allow 'wasm-unsafe-eval' in a content security policy, and " +
      "lift any limit on virtual memory (ulimit -v).",
    { cause },
  );
}

function createMemory(dialect: Dialect, share: number): WebAssembly.Memory {
  const { addressBits } = dialect;
  const [initial, maximum] = [1, share * integers[addressBits].maxPages].map((pages) => pageCount(dialect, pages));
  return new WebAssembly.Memory({ initial, maximum, shared: true, address: `i${addressBits}` });
}

/**
 * Whether the multiply-add rounds once. Relaxed SIMD allows it to round twice, and double-double arithmetic must know
 * which.
 */
function isFused(handle: WasmHandle): boolean {
  const { link, tuning } = wasmBackend(handle);
  const frame = new Float64Array(handle.memory.buffer, 0, 2);
  // The square is 1 + 2⁻²⁹ + 2⁻⁶⁰, whose last term a rounded product loses.
  frame.set([-1 - 2 ** -29, 1 + 2 ** -30]);
  link(multiplyAdd.generate(float64, tuning))(0);
  return frame[0] !== 0;
}
