/** The NumPy and SciPy side of the benchmark: a process that runs peer.py. */

import { spawn } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import type { Matrix } from "ashlar";
import { save } from "ashlar/io";

export interface SparseReply {
  readonly seconds: number;
  readonly iterations?: number;
  readonly values?: readonly number[];
}

export class Python {
  private readonly replies: AsyncIterator<string>;
  private readonly input: NodeJS.WritableStream;

  /** @param isHeldToAvx2 For a comparison with our AVX2 kernels. */
  constructor(threads: number, isHeldToAvx2: boolean = false) {
    // The first two would hold OpenBLAS to an older kernel.
    const { OPENBLAS_CORETYPE: _type, OPENBLAS_L2_SIZE: _size, ...inherited } = process.env;
    const child = spawn(process.env.PYTHON ?? "python3", [fileURLToPath(new URL("peer.py", import.meta.url))], {
      env: {
        ...inherited,
        ...(isHeldToAvx2 && { OPENBLAS_CORETYPE: "Haswell" }),
        OPENBLAS_NUM_THREADS: String(threads),
        OMP_NUM_THREADS: String(threads),
      },
      stdio: ["pipe", "pipe", "inherit"],
    });
    // Either failure also ends the replies, which `ask` reports.
    child.on("error", () => {});
    this.input = child.stdin.on("error", () => {});
    this.replies = createInterface(child.stdout)[Symbol.asyncIterator]();
  }

  versions(): Promise<string> {
    return this.ask({});
  }

  /** Hands over the operands, and returns the ways in which the peer can run the routine. */
  async prepare(routine: string, operands: readonly Matrix[]): Promise<string[]> {
    const folder = mkdtempSync(join(tmpdir(), "ashlar-bench-"));
    try {
      const paths = operands.map((_, i) => join(folder, `${i}.npy`));
      for (const [i, operand] of operands.entries()) save(paths[i], operand);
      return await this.ask({ routine, paths });
    } finally {
      rmSync(folder, { recursive: true });
    }
  }

  /** The seconds that one checked call takes. */
  time(routine: string, way: string): Promise<number> {
    return this.ask({ routine, way });
  }

  /** One checked call of scipy.sparse.linalg on the Laplacian, with b = 1. */
  timeSparse(routine: string, side: number, options: object): Promise<SparseReply> {
    return this.ask({ routine, side, ...options });
  }

  close(): void {
    this.input.end();
  }

  private async ask<Reply>(request: object): Promise<Reply> {
    this.input.write(`${JSON.stringify(request)}\n`);
    const { done, value } = await this.replies.next();
    if (done) throw new Error("The peer stopped. This part of the benchmark needs python3 with NumPy and SciPy.");
    return JSON.parse(value);
  }
}
