// What the report shows of a small package, and what it does not.

import assert from "node:assert/strict";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { Command, Option } from "commander";
import { checkValues } from "../../../scripts/surface/built.js";
import { describeCommandLine } from "../../../scripts/surface/command-line.js";
import { compareLibraries } from "../../../scripts/surface/compare-library.js";
import { describeLibrary } from "../../../scripts/surface/library.js";

function describeFiles(files, releases) {
  const folder = mkdtempSync(join(tmpdir(), "ashlar-report-"));
  try {
    for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, `${name}.d.ts`), text);
    return describeLibrary({ toy: join(folder, "index.d.ts") }, releases);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const RELEASED = {
  index: 'export { Grid, sum } from "./grid.js";',
  grid: `
    declare const KIND: unique symbol;
    declare const MAKE: unique symbol;
    interface Recipe { seat: number }
    interface Branch { children: Tree[] }
    type Tree = Branch | Grid | number;
    export declare class Grid {
      private store;
      readonly [KIND]: "grid";
      [MAKE](recipe: Recipe): Grid;
      rows: number;
    }
    export declare function sum(tree: Tree): number;`,
};

const RESTRUCTURED = {
  index: 'export { total as sum } from "./total.js"; export { Grid } from "./dense.js";',
  dense: `
    declare const BUILD: unique symbol;
    declare const TAG: unique symbol;
    interface Plan { owner: string }
    export declare class Grid {
      /** A comment. */
      rows: number;
      [BUILD](plan: Plan): Grid;
      readonly [TAG]: "grid";
      private handle;
    }`,
  total: `
    type Nest = number | import("./dense.js").Grid | Inner;
    interface Inner { children: Nest[] }
    export declare function total(tree: Nest): number;`,
};

const released = describeFiles(RELEASED);

test("moving files, and renaming what no program can import, leaves the report as it was", () => {
  assert.deepEqual(describeFiles(RESTRUCTURED, [released]), released);
});

test("a new name does not hide a narrowed type", () => {
  const today = describeFiles({ ...RESTRUCTURED, total: RESTRUCTURED.total.replace("number | ", "") }, [released]);
  assert.match(compareLibraries(released, today)[0].message, /sum\(tree\) no longer accepts number/);
});

test("the declared values must be those that exist", () => {
  checkValues(released, ["toy Grid", "toy sum"]);
  assert.throws(() => checkValues(released, ["toy Grid"]), /sum is declared, but does not exist/);
  assert.throws(() => checkValues(released, ["toy Grid", "toy sum", "toy extra"]), /extra exists/);
});

test("the report has the aliases, choices and defaults of a command line, hidden flags included", () => {
  const program = new Command("toy");
  const method = new Option("-m, --method <name>").choices(["qr", "lu"]).default("lu").hideHelp();
  program.command("solve").alias("s").addOption(method);
  const described = describeCommandLine(program);
  assert.deepEqual(described.get("toy solve"), { aliases: ["s"] });
  assert.deepEqual(described.get("toy solve --method"), {
    aliases: ["-m"],
    takes: ["a value"],
    choices: ["lu", "qr"],
    default: ['"lu"'],
  });
});
