// A process that is killed, or that runs out of disk, while it works in the folder that it is given.

import assert from "node:assert/strict";
import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { join } from "node:path";
import { DiskMatrix } from "../../../src/packages/disk/index.js";
import { lu, matmul, norm } from "../../support/library.js";

const [ending, folder] = process.argv.slice(2);
const options = { memory: "64KiB", scratch: folder };
const target = join(folder, "out.npy");
const die = () => process.kill(process.pid, "SIGKILL");
const create = (rows, cols) => DiskMatrix.create(rows, cols, (i, j) => Math.sin(i * j + i), options);

function dieAt(name, call) {
  const original = fs[name];
  let calls = 0;
  fs[name] = (...args) => (++calls === call ? die() : original(...args));
  syncBuiltinESMExports();
}

const ENDINGS = {
  "killed in a call": () => lu(create(100, 100), { onProgress: (fraction) => fraction > 0.5 && die() }),
  "killed while it saves"() {
    const A = create(100, 100);
    dieAt("writeSync", 50);
    A.save(target);
  },
  "killed when all is written"() {
    const A = create(100, 100);
    dieAt("fsyncSync", 1);
    A.save(target);
  },
  /** No file may reach 32 MB. */
  "limited in file size"() {
    const x = create(2000, 1);
    const refusal = { name: "ResourceError", message: /larger than this disk or process allows/ };
    assert.throws(() => create(2000, 2000), refusal);
    assert.throws(() => matmul(x, x.T), refusal);
    console.log(norm(x, "max") > 0.99);
  },
};

ENDINGS[ending]();
