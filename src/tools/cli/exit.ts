/** How the process ends: with a status and one message, never a stack trace. */

import { CommanderError } from "commander";
import { AshlarError, type ErrorCode, messageOf } from "../../matrix/errors.js";
import { type Failure, type ProcessGroup, SINGLE_PROCESS } from "./processes/group.js";
import { inTermsOfGpuFlags } from "./text/advice.js";

export const NUMERICAL_FAILURE = 1;
const BAD_CALL = 2;

const STATUS: Record<ErrorCode, number> = {
  singular: NUMERICAL_FAILURE,
  "not-positive-definite": NUMERICAL_FAILURE,
  "not-hermitian": NUMERICAL_FAILURE,
  "no-convergence": NUMERICAL_FAILURE,
  "non-finite": NUMERICAL_FAILURE,
  shape: BAD_CALL,
  parse: BAD_CALL,
  resource: BAD_CALL,
  argument: BAD_CALL,
};

/** Runs a whole program. It sets the status and does not call `process.exit`, which could cut the output short. */
export async function runToExit(
  main: (group: ProcessGroup) => unknown,
  join?: () => Promise<ProcessGroup>,
): Promise<void> {
  watchOutput();
  let group = SINGLE_PROCESS;
  let own: Failure | undefined;
  try {
    if (join) group = await join();
    await main(group);
  } catch (error) {
    own = failureOf(error);
  }
  const failure = group.agreeOnFailure(own);
  if (!failure) return;
  // `mpirun` ends the whole job when one rank fails, so no rank may exit before the root has printed the message.
  group.together(() => fail(group.isRoot ? failure : { status: failure.status }));
}

function watchOutput(): void {
  process.stdout.on("error", (error: NodeJS.ErrnoException) => {
    // EPIPE is no failure: a reader such as `head` closes the pipe once it has all that it wants.
    if (error.code !== "EPIPE") fail({ status: BAD_CALL, message: `Cannot write the output: ${error.message}.` });
  });
  // An error on stderr is ignored, since there is nowhere left to report it.
  process.stderr.on("error", () => {});
}

function failureOf(error: unknown): Failure | undefined {
  if (error instanceof CommanderError) return error.exitCode === 0 ? undefined : { status: BAD_CALL };
  if (error instanceof AshlarError) return { status: STATUS[error.code], message: inTermsOfGpuFlags(error.message) };
  return { status: BAD_CALL, message: `Unexpected error: ${messageOf(error)}` };
}

function fail({ status, message }: Failure): void {
  if (message !== undefined) process.stderr.write(`ashlar: ${message}\n`);
  process.exitCode = status;
}
