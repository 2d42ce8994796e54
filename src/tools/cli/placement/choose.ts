/** Chooses the placement that the flags ask for. The code for MPI, disk or a GPU is loaded only if it is chosen. */

import { ArgumentError } from "../../../packages/ashlar/index.js";
import type { PlacementFlags } from "../arguments/flags.js";
import type { ProcessGroup } from "../processes/group.js";
import { inMemory, type Placement } from "./placement.js";

export async function choosePlacement(group: ProcessGroup, flags: PlacementFlags): Promise<Placement> {
  checkCombination(flags);
  const placement = await storageFor(group, flags);
  return flags.target === "gpu" ? (await import("./on-gpu.js")).onGpu(placement, flags) : placement;
}

async function storageFor(group: ProcessGroup, flags: PlacementFlags): Promise<Placement> {
  if (flags.mpi) return (await import("./on-ranks.js")).onRanks(group, flags);
  if (flags.memory !== undefined) return (await import("./on-disk.js")).onDisk(group, flags);
  return inMemory(group, flags.tileSize);
}

export function checkCombination({ mpi, grid, memory, scratch, target, devices, gpuMemory }: PlacementFlags): void {
  if (target === "gpu" && memory !== undefined) {
    throw new ArgumentError(
      "--memory keeps matrices on disk, out of a GPU's reach. To limit the GPU, use --gpu-memory.",
    );
  }
  if (target !== "gpu" && (devices ?? gpuMemory) !== undefined) {
    throw new ArgumentError(
      `${devices ? "--devices" : "--gpu-memory"} is for a GPU. Add --target gpu, or leave it out.`,
    );
  }
  if (mpi && memory !== undefined) {
    throw new ArgumentError("--mpi keeps matrices on the ranks, and --memory keeps them on disk. Give one of the two.");
  }
  if (grid && !mpi) throw new ArgumentError("--grid arranges MPI ranks. Add --mpi, and start ashlar with mpirun.");
  if (scratch !== undefined && memory === undefined) {
    throw new ArgumentError("--scratch is for working out of core. Add a budget, such as --memory 256MiB.");
  }
}
