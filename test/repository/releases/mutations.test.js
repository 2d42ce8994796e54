// The guard itself: a frozen record is changed in one place, and then judged as if it were today's surface.

import assert from "node:assert/strict";
import { cpSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { findBreaks, findStale } from "../../../scripts/surface/guard.js";
import { readSurface, readText } from "../../../scripts/surface/record.js";

const RELEASE = "surface/released/dafcd90";
const [EXPORTS, TYPES, COMMANDS] = ["exports.txt", "declarations.d.ts", "command-line.txt"];

const folder = mkdtempSync(join(tmpdir(), "ashlar-mutations-"));
after(() => rmSync(folder, { recursive: true }));
cpSync(RELEASE, join(folder, "released/dafcd90"), { recursive: true });

const accept = (...entries) => writeFileSync(join(folder, "accepted.json"), JSON.stringify(entries));
accept();

function mutant(...edits) {
  cpSync(RELEASE, folder, { recursive: true });
  for (const [file, from, to] of edits) {
    const text = readText(join(folder, file));
    assert.notEqual(text.replace(from, to), text, `${file} lacks ${from}.`);
    writeFileSync(join(folder, file), text.replace(from, to));
  }
  return readSurface(folder);
}

const BREAKS = [
  ["a removed export", [EXPORTS, "ashlar solve value\n", ""], /ashlar solve is no longer exported/],
  ["a class exported as a type", [EXPORTS, "ashlar Matrix value", "ashlar Matrix type"], /Matrix is now only a type/],
  ["a removed method", [TYPES, "  clone(): Matrix<D>;\n", ""], /Matrix\.clone is gone/],
  ["a removed overload", [TYPES, /declare function norm\(A: Input, kind.*\n/, ""], /norm overload 2 is gone/],
  ["a removed option", [TYPES, "  lookahead?: number;\n", ""], /Options\.lookahead is gone/],
  ["a removed choice of an option", [TYPES, '"butterfly" | ', ""], /pivoting no longer accepts "butterfly"/],
  ["an option made required", [TYPES, "compress?:", "compress:"], /compress is now required/],
  ["a narrowed parameter", [TYPES, "rank(A: Input", "rank(A: Matrix"], /rank\(A\) accepts less/],
  ["a narrowed parameter of a method", [TYPES, "open(path: URL | string", "open(path: string"], /open\(path\)/],
  ["a narrowed constraint", [TYPES, "function det<A extends Input", "function det<A extends Matrix"], /det<A>/],
  ["a new required parameter", [TYPES, "function info()", "function info(all: boolean)"], /all\) is now required/],
  ["a widened result", [TYPES, "RankOptions): number", "RankOptions): number | null"], /rank result may now be null/],
  ["a result of any type", [TYPES, "RankOptions): number", "RankOptions): any"], /rank result promises less/],
  ["a widened member of a result", [TYPES, "  rank: number;", "  rank?: number;"], /rank is now optional/],
  ["a lost base class", [TYPES, "ShapeError extends AshlarError", "ShapeError extends Error"], /extends AshlarError/],
  ["a removed command", [COMMANDS, "ashlar convert\n", ""], /ashlar convert is gone/],
  ["a removed flag", [COMMANDS, /ashlar info --quick.*\n/, ""], /ashlar info --quick is gone/],
  ["a removed choice of a flag", [COMMANDS, "array, coordinate", "array"], /lost "choices: coordinate"/],
  ["a removed alias", [COMMANDS, "aliases: chol, potrf", "aliases: chol"], /lost "aliases: potrf"/],
  ["a changed default", [COMMANDS, /(test --seed.*default: )1/, "$12"], /--seed has lost "default: 1"/],
  ["a flag made required", [COMMANDS, /info --plot.*/, "$& | required: yes"], /--plot has gained "required/],
];

for (const [name, edit, message] of BREAKS) {
  test(`${name} fails the guard`, () => assert.match(findBreaks(folder, mutant(edit)).join("\n"), message));
}

test("additions pass the guard, and make the report stale", () => {
  const today = mutant(
    [EXPORTS, "ashlar solve value\n", "$&ashlar expm value\n"],
    [TYPES, "export {};", "declare function expm(A: Matrix): Matrix;\n\n$&"],
    [TYPES, "  lookahead?: number;\n", "$&  priority?: number;\n"],
    [TYPES, "  clone(): Matrix<D>;\n", "$&  fill(value: number): void;\n"],
    [TYPES, "  rank: number;\n", "$&  cond: number;\n"],
    [TYPES, '"butterfly" | ', '$&"rook" | '],
    [TYPES, "open(path: URL | string", "$& | Uint8Array"],
    [TYPES, "function info()", "function info(all?: boolean)"],
    [COMMANDS, "ashlar convert\n", "$&ashlar convert --force | takes: nothing\nashlar expm\n"],
    [COMMANDS, "array, coordinate", "$&, packed"],
  );
  assert.deepEqual(findBreaks(folder, today), []);
  assert.equal(findStale(RELEASE, today).length, 3);
  assert.deepEqual(findStale(RELEASE, mutant()), []);
});

test("an accepted change passes only with a reason, and only while it is the reviewed text", (t) => {
  t.after(() => accept());
  const change = (result) => mutant([TYPES, /(function det<.*\): ).*/, `$1${result};`]);
  const entry = JSON.parse(/\{"release".*/.exec(findBreaks(folder, change("Scalar<DTypeOf<A>>"))[0])[0]);
  accept(entry);
  assert.match(findBreaks(folder, change("Scalar<DTypeOf<A>>")).at(-1), /has no reason/);
  accept({ ...entry, reason: "It was reviewed." });
  assert.deepEqual(findBreaks(folder, change("Scalar<DTypeOf<A>>")), []);
  assert.match(findBreaks(folder, change("Vector<TypeOf<A>>"))[0], /det result/);
});
