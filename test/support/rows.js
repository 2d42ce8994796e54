// Makes tests of the rows that the plan gives a suite.

import assert from "node:assert/strict";
import { test } from "node:test";
import { rowsOf, titleOf } from "./plan.js";

/** Lists of rows by the value of `keyOf`. */
export function grouped(rows, keyOf) {
  const groups = new Map();
  for (const row of rows) groups.set(keyOf(row), [...(groups.get(keyOf(row)) ?? []), row]);
  return groups;
}

/** A suite's rows, and the record of which of them have run. */
export class Rows {
  #pending;

  constructor(suite) {
    this.suite = suite;
    this.all = rowsOf(suite);
    this.#pending = new Set(this.all);
  }

  /**
   * Makes a test of each routine, executor and setting. It calls `run` with each of its rows, and names all that fail.
   */
  test(rows, run) {
    for (const [name, group] of grouped(rows, ({ routine, executor, setting }) =>
      titleOf({ routine, executor, setting }),
    )) {
      test(name, async () => {
        const failures = [];
        for (const row of group) {
          this.#pending.delete(row);
          try {
            await run(row);
          } catch (cause) {
            failures.push(new Error(`${titleOf(row)}: ${cause.message}`, { cause }));
          }
        }
        if (failures.length > 0)
          throw new Error(failures.map(({ message }) => message).join("\n"), { cause: failures[0].cause });
      });
    }
  }

  /** Makes the suite's last test. `isSkipped` accepts the rows whose tests were skipped with a notice. */
  testAllRan(isSkipped = () => false) {
    test(`the plan's ${this.all.length} rows for ${this.suite} have run`, () => {
      assert.deepEqual([...this.#pending].filter((row) => !isSkipped(row)).map(titleOf), []);
    });
  }
}
