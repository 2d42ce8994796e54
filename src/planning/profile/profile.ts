/**
 * The profile: the file in which `ashlar tune` keeps its results. Kernels check nothing, so every value in it is
 * validated here.
 */

import { TILING_CHOICES } from "../../kernels/targets/wgsl/tiling-choices.js";
import type { GemmTiling } from "../../kernels/targets/wgsl/tuning.js";
import { type BackendName, nativeTunings, type Tuning, wasmTunings } from "../../kernels/tuning.js";
import { messageOf } from "../../matrix/errors.js";
import { engineKey, hardwareKey, profilePath, readIfThere, warn } from "../../platform/hardware.js";
import type { Tuned } from "../tuning.js";
import { CHOICES, flawOfShape } from "./search-space.js";

export const PROFILE = { format: "ashlar-profile", version: 1 } as const;

/** The results for one kind of machine, by `kernelsKey` and by the names of adapters. */
export interface Results {
  readonly kernels: Record<string, Tuned>;
  readonly gpus: Record<string, GemmTiling>;
}

export type Profile = typeof PROFILE & { readonly hardware: Record<string, Results> };

export interface ActiveProfile extends Results {
  /** The path of the file if it is in use, and otherwise a notice of why it is ignored. */
  readonly path?: string;
  readonly notice?: string;
}

let active: ActiveProfile | undefined;

/** The profile's results for this machine. The file is read only once. */
export function activeProfile(): ActiveProfile {
  active ??= load();
  return active;
}

/** Puts constants in force, as if the file held them. Engines that exist keep their kernels. */
export function setTunedConstants(name: BackendName, tuned: Tuned): void {
  activeProfile().kernels[kernelsKey(name)] = tuned;
}

/** Puts a tiling in force for the GPU adapter of this name, as if the file held it. */
export function setTunedTiling(adapter: string, tiling: GemmTiling): void {
  activeProfile().gpus[adapter] = tiling;
}

export function kernelsKey(name: BackendName): string {
  return name === "wasm" ? `wasm, ${engineKey()}` : name;
}

export function tunedConstants(name: BackendName): Tuned | undefined {
  return activeProfile().kernels[kernelsKey(name)];
}

function load(): ActiveProfile {
  const [path, none] = [profilePath(), { kernels: {}, gpus: {} }];
  try {
    const profile = path && readProfile(path);
    if (!profile) return none;
    const results = profile.hardware[hardwareKey()];
    if (!results) throw new Error(`it is for ${Object.keys(profile.hardware).join(" and ") || "no hardware"}`);
    checkResults(results);
    return { kernels: results.kernels, gpus: results.gpus, path };
  } catch (thrown) {
    const notice = `The profile ${path} is ignored: ${messageOf(thrown)}. Run ashlar tune, or delete it.`;
    warn(notice);
    return { ...none, notice };
  }
}

/** Reads the profile, if the file exists. It throws the reason if the file is not a profile of this version. */
export function readProfile(path: string): Profile | undefined {
  const text = readIfThere(path);
  if (text === undefined) return undefined;
  let parsed: Partial<Profile> | null;
  try {
    parsed = JSON.parse(text);
  } catch {
    throw new Error("it is damaged, and no valid JSON");
  }
  if (parsed?.format !== PROFILE.format) throw new Error("it is no profile of Ashlar's");
  if (parsed.version !== PROFILE.version)
    throw new Error(`it has version ${parsed.version}, and not ${PROFILE.version}`);
  if (!isRecord(parsed.hardware)) throw new Error("it is damaged, and lists no hardware");
  return parsed as Profile;
}

function checkResults(results: Results): void {
  if (!isRecord(results.kernels) || !isRecord(results.gpus)) throw new Error("it is damaged, and lacks its results");
  const among = (choices: readonly number[] | undefined, ...values: unknown[]): boolean =>
    values.every((value) => choices?.includes(value as number));
  for (const [key, tuned] of Object.entries(results.kernels)) {
    const defaults: Tuning = nativeTunings[key as "avx2"] ?? wasmTunings.fused;
    const isChoice = ([name, value]: [string, unknown]): boolean =>
      Object.hasOwn(CHOICES, name) && among(CHOICES[name as keyof Tuned], value);
    if (isRecord(tuned) && Object.entries(tuned).every(isChoice) && !flawOfShape({ ...defaults, ...tuned })) continue;
    throw new Error(`it is damaged, and has impossible values for ${key}`);
  }
  for (const [name, tiling] of Object.entries(results.gpus)) {
    const isPair = (key: "threads" | "sums"): boolean =>
      Array.isArray(tiling?.[key]) && among(TILING_CHOICES[key], tiling[key][0], tiling[key][1]);
    if (isPair("threads") && isPair("sums") && among(TILING_CHOICES.depth, tiling.depth)) continue;
    throw new Error(`it is damaged, and has impossible values for ${name}`);
  }
}

function isRecord(value: unknown): value is object {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}
