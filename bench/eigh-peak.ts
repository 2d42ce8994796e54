/** A program that prints the most bytes that one call of `eigh` holds, beside its input and the idle process. */

import { configure, eigh } from "ashlar";
import { peakResidentBytes } from "../src/tools/cli/output/peak-memory.js";
import { areEigenpairs, requireAccurate } from "./checks.js";
import { random } from "./matrices.js";

const { n, ...settings } = JSON.parse(process.argv[2]);
configure(settings);
// Mirrored in place: a second matrix, once collected, would hide as much of the peak.
const A = random(n, n, "float64", 1);
for (let i = 0; i < n; i++) for (let j = 0; j < i; j++) A.set(j, i, A.get(i, j));

const before = process.memoryUsage.rss();
const { values, vectors } = eigh(A);
const bytes = peakResidentBytes() - before;
requireAccurate("eigh", () => areEigenpairs(A, values, vectors));
console.log(bytes);
