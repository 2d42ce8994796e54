/**
 * What all shaders share. One dispatch runs a batch of tasks, each of which has a record: its number of workgroups, its
 * views and its scalars. A shader is the text of `run(task, group, thread)`, for an entry type T that is real or
 * complex.
 */

import type { Structure } from "../../../matrix/structure.js";
import { WORKGROUP } from "./tuning.js";

export interface Shader {
  /** The number of threads in a workgroup. */
  readonly threads: number;
  readonly text: string;
}

/**
 * The sizes, in words, of the parts of a record. The header holds the numbers of workgroups and of views. The views
 * follow, and then each scalar, both as a real and as an integer.
 */
const RECORD = { header: 2, view: 6, scalar: 2 } as const;

export function recordWords(views: number, scalars: number): number {
  return RECORD.header + RECORD.view * views + RECORD.scalar * scalars;
}

/** The bindings: where the batch's table of records starts, the words that hold both, and the slabs of the pool. */
export const BINDINGS = { batch: 0, words: 1, slabs: 2 } as const;

const FLAGS = { CONJUGATED: 1, LOWER: 2, UPPER: 4, TRIANGULAR: 8, UNIT: 16, HERMITIAN: 32 } as const;
const SLAB_SHIFT = 8;

/** The last word of a view in a record, which holds its slab, its conjugation and its structure. */
export function flagsOf(slab: number, conjugated: boolean, { kind, isLower, isTriangular }: Structure): number {
  return (
    (slab << SLAB_SHIFT) |
    (conjugated ? FLAGS.CONJUGATED : 0) |
    (kind === "general" ? 0 : isLower ? FLAGS.LOWER : FLAGS.UPPER) |
    (isTriangular ? FLAGS.TRIANGULAR : 0) |
    (kind === "unit-triangular" ? FLAGS.UNIT : 0) |
    (kind === "hermitian" ? FLAGS.HERMITIAN : 0)
  );
}

export function shader(text: string, threads: number = WORKGROUP): Shader {
  return { threads, text };
}

/** The lines for i = 0, 1, …, which unrolls a loop. */
export function each(count: number, line: (i: number) => string): string {
  return Array.from({ length: count }, (_, i) => line(i)).join("\n");
}

export function constants(table: Readonly<Record<string, number>>, prefix: string = ""): string {
  return Object.entries(table)
    .map(([name, value]) => `const ${prefix}${name} = ${value};`)
    .join("\n");
}

/** A function that folds one value of each thread, in a fixed tree, and gives all of them the result. */
export function folding(name: string, type: "T" | "f32", join: (a: string, b: string) => string): string {
  const terms = `${name}Terms`;
  return /* wgsl */ `
    var<workgroup> ${terms}: array<${type}, THREADS>;
    fn ${name}(thread: i32, mine: ${type}) -> ${type} {
      workgroupBarrier();
      ${terms}[thread] = mine;
      workgroupBarrier();
      for (var half = THREADS / 2; half > 0; half /= 2) {
        if (thread < half) { ${terms}[thread] = ${join(`${terms}[thread]`, `${terms}[thread + half]`)}; }
        workgroupBarrier();
      }
      return ${terms}[0];
    }`;
}

export const TOTAL: string = folding("total", "f32", (a, b) => `${a} + ${b}`);

const REAL = /* wgsl */ `
  alias T = f32;
  const PARTS = 1;
  fn number(x: f32, y: f32) -> T { return x; }
  fn re(a: T) -> f32 { return a; }
  fn im(a: T) -> f32 { return 0; }
  fn conj(a: T) -> T { return a; }
  fn mul(a: T, b: T) -> T { return a * b; }
  fn over(a: T, b: T) -> T { return a / b; }`;

const COMPLEX = /* wgsl */ `
  alias T = vec2f;
  const PARTS = 2;
  fn number(x: f32, y: f32) -> T { return T(x, y); }
  fn re(a: T) -> f32 { return a.x; }
  fn im(a: T) -> f32 { return a.y; }
  fn conj(a: T) -> T { return T(a.x, -a.y); }
  fn mul(a: T, b: T) -> T { return T(a.x * b.x - a.y * b.y, a.x * b.y + a.y * b.x); }
  fn over(a: T, b: T) -> T { return mul(a, conj(b) / dot(b, b)); }`;

const ARITHMETIC = /* wgsl */ `
  fn fromReal(x: f32) -> T { return number(x, 0); }
  fn overlap(a: T, b: T) -> f32 { return re(mul(conj(a), b)); }
  fn largestPart(a: T) -> f32 { return max(abs(re(a)), abs(im(a))); }
  // The compiler may take every number for finite, but cannot know about bits.
  fn exponentOf(x: f32) -> u32 { return (bitcast<u32>(x) >> 23) & 255; }
  fn isFinite(x: f32) -> bool { return exponentOf(x) < 255; }
  // The power of two that brings x near 1.
  fn normalizer(x: f32) -> f32 { return bitcast<f32>((254 - clamp(exponentOf(x), 1u, 253u)) << 23); }
  // WGSL promises a quotient only for a moderate divisor.
  fn divide(a: T, b: T) -> T {
    let scale = normalizer(largestPart(b));
    return over(a, b * scale) * scale;
  }`;

/**
 * The WGSL that accesses the slabs. Strides are in words. The pool is typed as integers, or indices would be lost as
 * subnormal numbers.
 */
function memory(slabs: number): string {
  const inSlab = (statement: (slab: string) => string): string =>
    slabs === 1
      ? statement("slab0")
      : `switch (v.flags >> ${SLAB_SHIFT}) {
          ${each(slabs, (s) => `case ${s || "default"}: { ${statement(`slab${s}`)} }`)}
        }`;
  return /* wgsl */ `
    ${each(slabs, (s) => `@group(0) @binding(${BINDINGS.slabs + s}) var<storage, read_write> slab${s}: array<u32>;`)}
    struct View { at: i32, rows: i32, cols: i32, down: i32, across: i32, flags: i32 }
    fn word(v: View, at: i32) -> u32 { ${inSlab((slab) => `return ${slab}[at];`)} }
    fn setWord(v: View, at: i32, x: u32) { ${inSlab((slab) => `${slab}[at] = x;`)} }`;
}

const VIEWS = /* wgsl */ `
  ${constants(FLAGS)}
  fn has(v: View, flag: i32) -> bool { return (v.flags & flag) != 0; }
  fn place(v: View, i: i32, j: i32) -> i32 { return v.at + i * v.down + j * v.across; }
  fn part(v: View, i: i32, j: i32, rows: i32, cols: i32) -> View {
    return View(place(v, i, j), rows, cols, v.down, v.across, v.flags);
  }

  // Entries of a column that is real or holds indices, whatever T is.
  fn realAt(v: View, i: i32) -> f32 { return bitcast<f32>(word(v, place(v, i, 0))); }
  fn setReal(v: View, i: i32, x: f32) { setWord(v, place(v, i, 0), bitcast<u32>(x)); }
  fn indexAt(v: View, i: i32) -> i32 { return i32(word(v, place(v, i, 0))); }

  fn load(v: View, i: i32, j: i32) -> T {
    let at = place(v, i, j);
    let x = number(bitcast<f32>(word(v, at)), bitcast<f32>(word(v, at + PARTS - 1)));
    return select(x, conj(x), has(v, CONJUGATED));
  }
  fn store(v: View, i: i32, j: i32, given: T) {
    let at = place(v, i, j);
    let x = select(given, conj(given), has(v, CONJUGATED));
    setWord(v, at, bitcast<u32>(re(x)));
    if (PARTS == 2) { setWord(v, at + 1, bitcast<u32>(im(x))); }
  }

  fn isStored(v: View, i: i32, j: i32) -> bool {
    return !((i < j && has(v, LOWER)) || (i > j && has(v, UPPER)) || (i == j && has(v, UNIT)));
  }
  // What the structure makes of an entry. Those that are not stored are never read.
  fn entry(v: View, i: i32, j: i32) -> T {
    let isOwn = isStored(v, i, j);
    if (!isOwn && has(v, TRIANGULAR)) { return fromReal(f32(i == j)); }
    let x = load(v, select(j, i, isOwn), select(i, j, isOwn));
    if (!has(v, HERMITIAN)) { return x; }
    return select(select(conj(x), x, isOwn), fromReal(re(x)), i == j);
  }`;

/**
 * The WGSL that reads the records. They are bound read-only, because WGSL lets control flow around a barrier depend
 * only on uniform values.
 */
const RECORDS = /* wgsl */ `
  @group(0) @binding(${BINDINGS.batch}) var<uniform> batch: vec4i;
  @group(0) @binding(${BINDINGS.words}) var<storage, read> words: array<i32>;
  fn groups(task: i32) -> i32 { return words[task]; }
  fn views(task: i32) -> i32 { return words[task + 1]; }
  fn view(task: i32, k: i32) -> View {
    let p = task + ${RECORD.header} + ${RECORD.view} * k;
    return View(words[p], words[p + 1], words[p + 2], words[p + 3], words[p + 4], words[p + 5]);
  }
  fn scalarPlace(task: i32, k: i32) -> i32 {
    return task + ${RECORD.header} + ${RECORD.view} * views(task) + ${RECORD.scalar} * k;
  }
  fn real(task: i32, k: i32) -> f32 { return bitcast<f32>(words[scalarPlace(task, k)]); }
  fn int(task: i32, k: i32) -> i32 { return words[scalarPlace(task, k) + 1]; }
  fn scalar(task: i32, k: i32) -> T { return number(real(task, k), real(task, k + 1)); }

  // A task may have more workgroups than a dispatch can.
  @compute @workgroup_size(THREADS)
  fn main(
    @builtin(workgroup_id) id: vec3u,
    @builtin(num_workgroups) count: vec3u,
    @builtin(local_invocation_index) thread: u32,
  ) {
    let task = words[batch.x + i32(id.y)];
    for (var group = i32(id.x); group < groups(task); group += i32(count.x)) { run(task, group, i32(thread)); }
  }`;

export function moduleOf({ threads, text }: Shader, isComplex: boolean, slabs: number): string {
  const field = isComplex ? COMPLEX : REAL;
  return [constants({ THREADS: threads }), field, ARITHMETIC, memory(slabs), VIEWS, RECORDS, text].join("\n");
}
