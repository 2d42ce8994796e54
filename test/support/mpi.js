// MPI jobs that tests run. Every launcher keeps its traffic on this machine.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { needs, runs } from "./needs.js";
import { environment, HANG_MS } from "./processes.js";

function launcher(name, command, args, env = {}) {
  return { name, command, args, env, needs: () => needs(runs(command, "--version"), `${command} (${name})`) };
}

/** Otherwise a job that fails takes two seconds longer, between the signals that end its ranks. */
const NO_PAUSES = ["odls_base_sigkill_timeout", "0"];

const openMpi = (name, ...transport) =>
  launcher(name, "mpirun.openmpi", [
    ...(process.getuid?.() === 0 ? ["--allow-run-as-root"] : []),
    "--oversubscribe",
    ...[["pml", "ob1"], ["oob_tcp_if_include", "lo"], NO_PAUSES, ...transport].flatMap((setting) => [
      "--mca",
      ...setting,
    ]),
  ]);

/** Each has a `name`, and `needs()`, which gives the options for `test` or `describe`. */
export const OPEN_MPI = openMpi("Open MPI over shared memory", ["btl", "self,vader"]);
export const OPEN_MPI_TCP = openMpi("Open MPI over TCP", ["btl", "self,tcp"], ["btl_tcp_if_include", "lo"]);
export const MPICH = launcher("MPICH", "mpirun.mpich", ["-hosts", "127.0.0.1", "-iface", "lo"], { UCX_TLS: "self,sm" });
export const LAUNCHERS = [OPEN_MPI, OPEN_MPI_TCP, MPICH];

/**
 * What to put before each rank's command line. Ranks that cannot have cores of their own poll away every core that
 * they are given, so they get one: the core that this process is on, which the tests beside it are not using.
 */
export function confinement(ranks) {
  if (2 * ranks <= availableParallelism() || !runs("taskset", "--version")) return [];
  const PROCESSOR_FIELD = 36;
  return ["taskset", "--cpu-list", readFileSync("/proc/self/stat", "utf8").split(") ")[1].split(" ")[PROCESSOR_FIELD]];
}

/** How long a launcher has to end its ranks, once told to. */
const GRACE_MS = 5000;

/** Resolves to `{ status, stdout, stderr }` when the job ends by itself. A job that hangs is ended, and rejects. */
export function launch(launcher, ranks, commandLine, { cwd, env, hangMs = HANG_MS } = {}) {
  const job = spawn(launcher.command, [...launcher.args, "-n", String(ranks), ...commandLine], {
    cwd,
    env: environment({ ...launcher.env, ...env }),
    stdio: ["ignore", "pipe", "pipe"],
  });
  const printed = { stdout: "", stderr: "" };
  for (const stream of Object.keys(printed)) {
    job[stream].setEncoding("utf8").on("data", (text) => {
      printed[stream] += text;
    });
  }
  let hung = false;
  const timers = [
    setTimeout(() => {
      hung = true;
      job.kill("SIGTERM");
    }, hangMs),
    setTimeout(() => job.kill("SIGKILL"), hangMs + GRACE_MS),
  ];
  return new Promise((resolve, reject) => {
    job.on("error", reject);
    job.on("close", (status, signal) => {
      if (hung) reject(new Error(`The job hung under ${launcher.name}.\n${printed.stdout}${printed.stderr}`));
      else resolve({ status: status ?? signal, ...printed });
    });
  }).finally(() => timers.forEach(clearTimeout));
}

/** What a job prints. It must end with status 0. */
export async function jobOutput(launcher, ranks, commandLine, options) {
  const { status, stdout, stderr } = await launch(launcher, ranks, commandLine, options);
  assert.equal(status, 0, `${launcher.name}, ${ranks} ranks: status ${status}\n${stdout}${stderr}`);
  return stdout.trim();
}
