/** Which cores of which host this process runs on. */

import { readFileSync } from "node:fs";
import { builtin } from "./builtins.js";
import { environmentVariable } from "./environment.js";
import { loadFfi } from "./native.js";

const MASK_BYTES = 128;

/**
 * A key made of the host's name and the cores that this process may use. Processes that share their cores get the same
 * key.
 */
export function coreSet(): string {
  let cores = "";
  try {
    cores = /^Cpus_allowed_list:\s*(.*)$/m.exec(readFileSync("/proc/self/status", "utf8"))?.[1] ?? "";
  } catch {
    // Only Linux reports the list. On other systems, launchers rarely bind a process to cores.
  }
  return `${builtin("os").hostname()} ${cores}`;
}

/**
 * Unless told otherwise, Open MPI binds each of one or two ranks to a single core, which suits programs without
 * threads. This undoes that binding, and leaves alone any that the user asked for.
 */
export function undoDefaultBinding(): void {
  const isSet = (name: string): boolean => environmentVariable(`OMPI_MCA_${name}`) !== undefined;
  const wasAskedFor = [
    "hwloc_base_binding_policy",
    "hwloc_base_cpu_list",
    "rmaps_base_mapping_policy",
    "orte_rankfile",
  ];
  const ranks = Number(environmentVariable("OMPI_COMM_WORLD_LOCAL_SIZE"));
  const os = builtin("os");
  if (process.platform !== "linux" || !isSet("orte_bound_at_launch") || wasAskedFor.some(isSet)) return;
  if (!(Math.floor(os.cpus().length / ranks) > os.availableParallelism())) return;
  const libc = loadFfi().load(null);
  libc.func("int sched_setaffinity(int, size_t, const void *)")(0, MASK_BYTES, new Uint8Array(MASK_BYTES).fill(0xff));
}
