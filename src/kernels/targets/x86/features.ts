/** Asks the processor and the operating system which vector instructions may run. */

import type { NativeHost } from "../../../platform/native.js";
import { Assembler } from "./assembler.js";
import { integer, plain, registers } from "./opcodes.js";

const { rax, rbx, rcx, rdx, rdi } = registers;

const bits = (...positions: number[]): number => positions.reduce((all, position) => all | (1 << position), 0);
const hasAll = (word: number, wanted: number): boolean => (word & wanted) === wanted;

const FMA_OSXSAVE_AVX = bits(12, 27, 28);
const AVX2 = bits(5);
const AVX512_F_DQ_VL = bits(16, 17, 31);
const YMM_STATE = bits(1, 2);
const ZMM_STATE = bits(5, 6, 7);

/** Runs one instruction with eax = `leaf` and ecx = 0, and returns eax, ebx, ecx and edx. */
function query(host: NativeHost, instruction: readonly number[], leaf: number): number[] {
  const asm = new Assembler(32);
  asm.push(rbx);
  asm.integer(integer.storeImmediate, 0, rax, leaf);
  asm.integer(integer.storeImmediate, 0, rcx, 0);
  asm.raw(...instruction);
  for (const [i, register] of [rax, rbx, rcx, rdx].entries()) {
    asm.integer(integer.store, register, { base: rdi, offset: 8 * i });
  }
  asm.pop(rbx);
  asm.raw(...plain.ret);
  const results = new Int32Array(8);
  host.load(asm.finish())(host.addressOf(results));
  return [results[0], results[2], results[4], results[6]];
}

/** The instruction sets that can run here, the widest first. */
export function supportedInstructionSets(host: NativeHost): ("avx512" | "avx2")[] {
  const [highestLeaf] = query(host, plain.cpuid, 0);
  if (highestLeaf < 7 || !hasAll(query(host, plain.cpuid, 1)[2], FMA_OSXSAVE_AVX)) return [];
  const [savedState] = query(host, plain.xgetbv, 0);
  const [, extensions] = query(host, plain.cpuid, 7);
  if (!hasAll(savedState, YMM_STATE) || !hasAll(extensions, AVX2)) return [];
  return hasAll(savedState, ZMM_STATE) && hasAll(extensions, AVX512_F_DQ_VL) ? ["avx512", "avx2"] : ["avx2"];
}
