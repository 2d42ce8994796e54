// Prints what a program can see of the profile in ASHLAR_PROFILE. The argument has tile sizes by routine, as JSON.

import { info, lu, Matrix, matmul, qr } from "ashlar";

const random = (rows, cols, dtype) => Matrix.random(rows, cols, { dtype, seed: 1 });

/** These orders are about the least at which the largest default tile matters. */
const CALLS = {
  matmul: (options) => matmul(random(1152, 200, "float32"), random(200, 1152, "float32"), options),
  lu: (options) => lu(random(1920, 1920, "float32"), options),
  qr: (options) => qr(random(2016, 2016, "float32"), options),
};

function countTasks(routine, tileSize) {
  let count;
  const trace = ({ traceEvents }) => (count = traceEvents.filter(({ ph }) => ph === "X").length);
  CALLS[routine]({ threads: 2, tileSize, trace });
  return count;
}

const tiles = Object.entries(JSON.parse(process.argv[2] ?? "{}"));
const tasks = tiles.map(([routine, size]) => ({
  routine,
  byDefault: countTasks(routine),
  asked: countTasks(routine, size),
}));
const product = [...matmul(random(48, 384), random(384, 48), { tileSize: 384 }).toTypedArray()];
console.log(JSON.stringify({ ...info(), tasks, product }));
