/** `--memory`: matrices stay in files. */

import { formatBytes } from "../../../matrix/errors.js";
import { DiskMatrix, diskTraffic } from "../../../packages/disk/index.js";
import { settingsOf } from "../../../packages/disk/settings.js";
import { findFormat } from "../../../packages/io/formats.js";
import { requireNpyPath } from "../../../packages/io/numpy/npy-target.js";
import type { PlacementFlags } from "../arguments/flags.js";
import type { ProcessGroup } from "../processes/group.js";
import { type Fact, fact } from "../text/facts.js";
import type { Placement } from "./placement.js";

const MAY_BE_SPARSE =
  "Convert it first, with `ashlar convert`. If it is sparse, ashlar solve --method cg|gmres|ca-gmres needs no --memory.";

export function onDisk(group: ProcessGroup, { memory, scratch, tileSize }: PlacementFlags): Placement {
  const settings = settingsOf("--memory", { memory, scratch });
  return {
    group,
    tileSize,
    open(path): DiskMatrix {
      if (findFormat(path)?.list) requireNpyPath(path, MAY_BE_SPARSE);
      return DiskMatrix.open(path, settings);
    },
    meter(): () => Fact[] {
      const before = diskTraffic();
      return () => [
        bytesFact("budget", settings.memory),
        bytesFact("bytes read", diskTraffic().bytesRead - before.bytesRead),
        bytesFact("bytes written", diskTraffic().bytesWritten - before.bytesWritten),
      ];
    },
  };
}

function bytesFact(label: string, bytes: number): Fact {
  return fact(label, bytes, formatBytes(bytes));
}
