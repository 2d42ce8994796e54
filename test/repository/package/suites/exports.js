// What is exported can never be taken back, so exports.txt lists all of it.

import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { before, describe, test } from "node:test";
import { API, ModifierFlags, SymbolFlags } from "typescript/sync";
import { manifest, node, project, subpaths } from "../installation.js";

const LIST = new URL("../exports.txt", import.meta.url);
const readList = () => readFileSync(LIST, "utf8").split("\n").filter(Boolean);
const without = (lines, others) => lines.filter((line) => !others.includes(line));

/** A line for each name that the declarations export, and for each public member where its type is first met. */
function describeExports(checker, moduleOf, values) {
  const described = new Set();
  const members = (type) =>
    checker
      .getPropertiesOfType(type)
      .filter(({ name, declarations }) => !/^(__@|prototype$)/.test(name) && declarations.some(isOwnAndPublic))
      .map(({ name }) => name);

  return subpaths.flatMap((subpath) =>
    checker.getExportsOfModule(moduleOf(subpath)).flatMap((exported) => {
      const { name } = exported;
      const symbol = exported.flags & SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported;
      const isValue = values[subpath].includes(name);
      const line = `${subpath} ${name} ${isValue ? "value" : "type"}`;
      if (!(symbol.flags & (SymbolFlags.Class | SymbolFlags.Interface)) || described.has(symbol.id)) return line;
      described.add(symbol.id);
      const statics = isValue ? members(checker.getTypeOfSymbol(symbol)) : [];
      return [
        line,
        ...statics.map((member) => `${subpath} ${name}.${member} static`),
        ...members(checker.getDeclaredTypeOfSymbol(symbol)).map((member) => `${subpath} ${name}.${member} member`),
      ];
    }),
  );
}

function isOwnAndPublic(declaration) {
  const isHidden = declaration.resolve().modifierFlags & (ModifierFlags.Private | ModifierFlags.Protected);
  return declaration.path.includes("/node_modules/ashlar/") && !isHidden;
}

function listExports(values) {
  const api = new API({ cwd: project });
  try {
    const fileOf = (subpath) =>
      join(project, "node_modules/ashlar", manifest.exports[subpath.replace("ashlar", ".")].import.types);
    const program = api.createProgram(subpaths.map(fileOf), { types: [] });
    const { checker } = program.getProject();
    return describeExports(checker, (subpath) => checker.getSymbolOfSourceFile(fileOf(subpath)), values).sort();
  } finally {
    api.close();
  }
}

describe("the exports", () => {
  let [values, found] = [];
  before(() => {
    values = node.report(["both.mjs", ...subpaths]);
    found = listExports(values);
    if (process.env.ADD_EXPORTS) writeFileSync(LIST, `${[...new Set([...readList(), ...found])].sort().join("\n")}\n`);
  });

  test("have lost nothing", () => {
    const lost = without(readList(), found);
    assert.ok(lost.length === 0, `Programs may depend on these, so bring them back:\n${lost.join("\n")}`);
  });

  test("are all listed", () => {
    const added = without(found, readList());
    const advice = "If these are to be public for good, run `ADD_EXPORTS=1 npm test -- package` and commit exports.txt";
    assert.ok(added.length === 0, `${advice}:\n${added.join("\n")}`);
  });

  test("are all declared", () => {
    const lines = subpaths.flatMap((subpath) => values[subpath].map((name) => `${subpath} ${name} value`));
    assert.deepEqual(without(lines, found), []);
  });

  test("of ashlar and ashlar/sparse are also those of ashlar/async", () => {
    assert.deepEqual(without([...values.ashlar, ...values["ashlar/sparse"]], values["ashlar/async"]), []);
  });
});
