/** Builds the `ashlar` program from its commands, and runs it. */

import { createRequire } from "node:module";
import { Command } from "commander";
import { listExtensions } from "../../packages/io/formats.js";
import { addConvert } from "./commands/convert.js";
import { addEig } from "./commands/eig.js";
import { addEigh } from "./commands/eigh.js";
import { addFactor } from "./commands/factor.js";
import { addInfo } from "./commands/info.js";
import { addInv } from "./commands/inv.js";
import { addKeca, addKpca } from "./commands/kernel-methods.js";
import { addLstsq } from "./commands/lstsq.js";
import { addMatmul } from "./commands/matmul.js";
import { addPca } from "./commands/pca.js";
import { addSolve } from "./commands/solve.js";
import { addSvd } from "./commands/svd.js";
import { addTest } from "./commands/test.js";
import { addTune } from "./commands/tune.js";
import { runToExit } from "./exit.js";
import { addExamples } from "./help.js";
import type { ProcessGroup } from "./processes/group.js";
import { joinProcessGroup } from "./processes/join.js";
import { refuseSynonym } from "./synonyms.js";

const EPILOGUE = `
Files end in ${listExtensions()}.
F.npz:L is the array L of an archive.
The exit status is 0, 1 for a numerical failure, or 2 for a bad call or file.`;

export function runCommandLine(args: readonly string[]): Promise<void> {
  return runToExit(
    (group) => {
      const program = createProgram(group);
      refuseSynonym(program, args[0]);
      return program.parseAsync(args, { from: "user" });
    },
    () => joinProcessGroup(args),
  );
}

export function createProgram(group: ProcessGroup): Command {
  const { version } = createRequire(import.meta.url)("ashlar/package.json") as { version: string };
  const program = new Command("ashlar")
    .description("Linear algebra on matrix files and tables.")
    .version(version)
    .addHelpText("after", EPILOGUE)
    .showHelpAfterError("(add --help for usage)")
    .configureOutput({ outputError: (message, write) => write(message.replace(/^error:/, "ashlar:")) })
    .exitOverride();
  if (!group.isRoot) program.configureOutput({ writeOut: () => {}, writeErr: () => {} });
  const commands = [
    addSolve,
    addLstsq,
    addInv,
    addMatmul,
    addFactor,
    addEigh,
    addEig,
    addSvd,
    addPca,
    addKpca,
    addKeca,
    addConvert,
    addInfo,
    addTune,
    addTest,
  ];
  for (const add of commands) add(program, group);
  addExamples(program);
  return program;
}
