/** The autotuner: it lists the choices, prunes them, checks and times the rest, and saves the best. */

import { explainingFailure } from "../../matrix/file-errors.js";
import { info } from "../../packages/ashlar/settings.js";
import { activeProfile, PROFILE, type Profile, readProfile } from "../../planning/profile/profile.js";
import { builtin } from "../../platform/builtins.js";
import { checkReplaceable, replaceFile } from "../../platform/files.js";
import { hardwareKey } from "../../platform/hardware.js";
import { tilingStage } from "./gpu.js";
import { ProcessorSearch } from "./processor.js";
import { type Outcome, race } from "./race.js";

export interface Tuner {
  readonly seconds: number;
  readonly tunesProcessor: boolean;
  /** Whether to tune the GPU, which the caller must have enabled. */
  readonly tunesGpu: boolean;
  onOutcome(outcome: Outcome): void;
}

/** The GPU stage's share of the time, on the same scale as the shares of the processor's stages. */
const GPU_SHARE = 8;

/**
 * Runs the stages, and leaves the results in the active profile. A stage that ends early leaves its time to the later
 * ones.
 */
export async function tune({ seconds, tunesProcessor, tunesGpu, onOutcome }: Tuner): Promise<void> {
  const end = performance.now() + 1000 * seconds;
  const search = tunesProcessor ? new ProcessorSearch(info().kernels) : undefined;
  let shares = (search?.stages ?? []).reduce((sum, [share]) => sum + share, tunesGpu ? GPU_SHARE : 0);
  for (const [share, stage] of search?.stages ?? []) {
    const deadline = performance.now() + ((end - performance.now()) * share) / shares;
    const { value, outcome } = race(stage(), deadline);
    search?.adopt(value);
    onOutcome(outcome);
    shares -= share;
  }
  if (!tunesGpu) return;
  const { stage, adopt } = await tilingStage();
  const { value, outcome } = race(stage, end);
  adopt(value);
  onOutcome(outcome);
}

/**
 * Creates the profile's folder, and checks that the file can be written. Call this first, so that a bad path does not
 * waste the search.
 */
export function prepareProfile(path: string): void {
  explainingFailure("write", path, () => {
    builtin("fs").mkdirSync(builtin("path").dirname(path), { recursive: true });
    checkReplaceable(path);
  });
}

/**
 * Writes this machine's results, and keeps those of other machines in the file. A file that cannot be read as a profile
 * is moved aside, and its new path is returned.
 */
export function saveProfile(path: string): string | undefined {
  const { kernels, gpus } = activeProfile();
  let [earlier, aside]: [Profile?, string?] = [];
  return explainingFailure("write", path, () => {
    try {
      earlier = readProfile(path);
    } catch {
      aside = `${path}.${Date.now()}.old`;
      builtin("fs").renameSync(path, aside);
    }
    const profile: Profile = { ...PROFILE, hardware: { ...earlier?.hardware, [hardwareKey()]: { kernels, gpus } } };
    replaceFile(path, [new TextEncoder().encode(`${JSON.stringify(profile, undefined, 2)}\n`)]);
    return aside;
  });
}
