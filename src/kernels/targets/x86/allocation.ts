/**
 * Register allocation over live intervals. Integers that do not fit go to the stack, the least used first.
 * Vectors never do: a kernel that needs more than the machine has is a mistake in the kernel.
 */

import type { Instruction, Operand, Program, Variable } from "../../language/program.js";

export interface RegisterFile {
  readonly integers: readonly number[];
  readonly vectors: readonly number[];
  /** Without mask registers, masks take vector registers. */
  readonly masks?: readonly number[];
}

export interface Allocation {
  /** Where each variable lives, indexed by its id: a register, or −1 − s for stack slot s. */
  readonly homes: readonly number[];
  readonly stackSlots: number;
  /** Vector registers that an instruction may overwrite, distinct from its operands and its result. */
  readonly spares: ReadonlyMap<Instruction, readonly number[]>;
}

interface Interval {
  readonly kind: Variable["kind"];
  readonly first: number;
  last: number;
  weight: number;
  home: number;
}

/** How much more a use counts for each loop around it. */
const LOOP_WEIGHT = 8;

export function allocate(program: Program, file: RegisterFile, sparesFor: (_: Instruction) => number): Allocation {
  const { ofVariable, ofSpares } = liveIntervals(program, sparesFor);
  const all = [...ofVariable.values(), ...[...ofSpares.values()].flat()];
  const ofKind = (...kinds: Variable["kind"][]): Interval[] => all.filter(({ kind }) => kinds.includes(kind));
  if (file.masks) assignInOrder(ofKind("mask"), file.masks);
  assignInOrder(file.masks ? ofKind("vector") : ofKind("vector", "mask"), file.vectors);
  const stackSlots = assignByWeight(ofKind("int"), file.integers);
  return {
    homes: program.variables.map((variable) => ofVariable.get(variable)?.home ?? 0),
    stackSlots,
    spares: new Map([...ofSpares].map(([instruction, spares]) => [instruction, spares.map(({ home }) => home)])),
  };
}

/**
 * Finds when each variable is live. An instruction reads at one tick and writes at the next, so its result may take an
 * operand's register.
 */
function liveIntervals(
  program: Program,
  sparesFor: (_: Instruction) => number,
): { ofVariable: Map<Variable, Interval>; ofSpares: Map<Instruction, Interval[]> } {
  const ofVariable = new Map<Variable, Interval>();
  const ofSpares = new Map<Instruction, Interval[]>();
  let now = 0;

  const touch = (variable: Operand | undefined, weight: number): void => {
    if (typeof variable !== "object") return;
    const interval = ofVariable.get(variable);
    if (interval) {
      interval.last = now;
      interval.weight += weight;
    } else ofVariable.set(variable, { kind: variable.kind, first: now, last: now, weight, home: 0 });
  };

  const visit = (instruction: Instruction, outerWeight: number): void => {
    const start = ++now;
    const weight = instruction.op === "while" ? outerWeight * LOOP_WEIGHT : outerWeight;
    for (const operand of operandsOf(instruction)) touch(operand, weight);
    now++;
    if ("to" in instruction) touch(instruction.to, weight);
    const length = sparesFor(instruction);
    const spare = (): Interval => ({ kind: "vector", first: start, last: start + 1, weight, home: 0 });
    if (length > 0) ofSpares.set(instruction, Array.from({ length }, spare));
    if ("body" in instruction) for (const inner of instruction.body) visit(inner, weight);
    if ("otherwise" in instruction) for (const inner of instruction.otherwise) visit(inner, weight);
    if (instruction.op !== "while") return;
    // A variable that was live before the loop and is used in it must stay live to the loop's end, for the next
    // iteration.
    for (const interval of ofVariable.values())
      if (interval.first < start && interval.last >= start) interval.last = now;
  };

  touch(program.variables[0], 1);
  for (const instruction of program.body) visit(instruction, 1);
  return { ofVariable, ofSpares };
}

function operandsOf(instruction: Instruction): (Operand | undefined)[] {
  if ("test" in instruction) return [instruction.test.a, instruction.test.b];
  const operands: (Operand | undefined)[] = [];
  if ("a" in instruction) operands.push(instruction.a);
  if ("b" in instruction) operands.push(instruction.b);
  if ("at" in instruction) operands.push(instruction.at.base, instruction.at.index);
  if ("mask" in instruction) operands.push(instruction.mask);
  return operands;
}

/** Linear scan, which uses no more registers than there are values live at once. */
function assignInOrder(intervals: Interval[], registers: readonly number[]): void {
  const busyUntil = registers.map(() => -1);
  for (const interval of intervals.sort((a, b) => a.first - b.first)) {
    const free = busyUntil.findIndex((until) => until < interval.first);
    if (free < 0) throw new Error(`The kernel needs more than ${registers.length} ${interval.kind} registers.`);
    busyUntil[free] = interval.last;
    interval.home = registers[free];
  }
}

/** Gives registers to the most used intervals first, and spills the rest. Returns the number of stack slots used. */
function assignByWeight(intervals: Interval[], registers: readonly number[]): number {
  const assigned = registers.map((): Interval[] => []);
  let slots = 0;
  for (const interval of intervals.sort((a, b) => b.weight - a.weight)) {
    const free = assigned.findIndex((others) =>
      others.every((o) => o.last < interval.first || o.first > interval.last),
    );
    if (free >= 0) assigned[free].push(interval);
    interval.home = free >= 0 ? registers[free] : -++slots;
  }
  return slots;
}
