import assert from "node:assert/strict";
import { test } from "node:test";
import { SINGLE_PROCESS } from "../../../src/tools/cli/processes/group.js";
import { createProgram } from "../../../src/tools/cli/program.js";
import { assertFailed, run } from "./support.js";

function helpOf(command) {
  let text = "";
  command.configureOutput({ writeOut: (part) => (text += part) }).outputHelp();
  return text;
}

test("every command's help has examples, which it accepts", () => {
  for (const command of createProgram(SINGLE_PROCESS).commands) {
    const examples = helpOf(command).split("Examples:")[1].trim().split("\n");
    for (const example of examples) {
      const program = createProgram(SINGLE_PROCESS);
      const called = [];
      for (const each of program.commands) each.action(() => void called.push(each.name()));
      program.parse(example.split("ashlar ")[1].split(" "), { from: "user" });
      assert.deepEqual(called, [command.name()], example);
    }
  }
  assert.match(helpOf(createProgram(SINGLE_PROCESS)), /Examples:\n {2}ashlar solve /);
});

test("another library's name for a command gets a suggestion", () => {
  assertFailed(run("cli", "chol A.npy"), 2, /^ashlar: unknown command 'chol'\n\(Did you mean factor cholesky\?\)/);
});
