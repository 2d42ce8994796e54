/**
 * How an operation is defined: its named parameters, which say what it reads and writes, its cost and its serial body.
 * Operations come in families, a file for each, so that a bundle holds only those that its routines submit.
 */

import type { Core } from "../kernels/core.js";
import type { View } from "../tile/view.js";
import {
  type ArgumentsOf,
  type Binder,
  Cursor,
  type Having,
  type Lists,
  type Parameters,
  record,
} from "./parameters.js";
import { type Hints, LANES, type Lane, type Operation, type Packing, type Task } from "./task.js";
import type { Block, Shape, Tile } from "./tile.js";

export interface Definition<P> {
  readonly parameters: P;
  /** The cost, in multiplications or else in visits to entries. With neither, it is too small to count. */
  readonly products?: (given: ArgumentsOf<P>) => number;
  readonly visits?: (given: ArgumentsOf<P>) => number;
  /** The serial body. It must not keep `given`, and whatever scratch it takes is released when it returns. */
  readonly run: (core: Core, given: Having<ArgumentsOf<P>, View>) => void;
  readonly packing?: Packing<ArgumentsOf<P>>;
}

/** An operation that encodes its named arguments as a task, and decodes them again. */
export interface OperationOf<Arguments> extends Operation {
  task<B extends Block>(given: Arguments, hints: Hints): Task<B>;
  argumentsOf<B extends Block>(task: Task<B>): Having<Arguments, Tile<B>>;
  /** Runs the serial body now, with no task. */
  apply(core: Core, given: Arguments, binder: Binder): void;
}

export interface TaskSink {
  submit<Arguments>(operation: OperationOf<Arguments>, given: NoInfer<Arguments>): void;
}

/** An id is a hash of the family's name and a position in it, so threads agree on it whichever families they hold. */
const FAMILY_SIZE = 64;
const HASHES = 2 ** 24 - 3;

const byId = new Map<number, Operation>();

export function operationById(id: number): Operation {
  return byId.get(id) as Operation;
}

export function family<Members extends Record<string, Parameters>>(
  name: string,
  definitions: { readonly [Name in keyof Members]: Definition<Members[Name]> },
  lane: Lane = LANES.compute,
): { readonly [Name in keyof Members]: OperationOf<ArgumentsOf<Members[Name]>> } {
  const hash = [...name].reduce((sum, letter) => (31 * sum + letter.charCodeAt(0)) % HASHES, 0);
  const members = Object.entries(definitions as unknown as Record<string, Definition<Parameters>>).map(
    ([member, definition], position) => {
      const id = hash * FAMILY_SIZE + position;
      if (position >= FAMILY_SIZE) throw new Error(`The family "${name}" has too many operations. Split it.`);
      if (byId.has(id)) throw new Error(`The names of two families have one hash. Rename "${name}".`);
      byId.set(id, define(id, member, lane, definition));
      return [member, byId.get(id)];
    },
  );
  return Object.fromEntries(members);
}

/** For costs. */
export function entries({ rows, cols }: Pick<Shape, "rows" | "cols">): number {
  return rows * cols;
}

export function heightOf(column: readonly Shape[]): number {
  return column.reduce((sum, { rows }) => sum + rows, 0);
}

function define<P extends Parameters>(
  id: number,
  name: string,
  lane: Lane,
  { parameters, products, visits, run, packing }: Definition<P>,
): OperationOf<ArgumentsOf<P>> {
  const { put, take, bind } = record(parameters);
  const cost = products ?? visits;
  // Every run refills one object, which is faster than adding names to a new one. A serial body never starts another.
  const current = {};
  const runBody = (core: Core, given: unknown): void => {
    const mark = core.scratch.mark();
    run(core, given as Having<ArgumentsOf<P>, View>);
    core.scratch.release(mark);
  };
  const argumentsOf = <Given>({ reads, writes, scalars }: Task): Given =>
    take(new Cursor(reads, writes, scalars)) as Given;
  const operation: OperationOf<ArgumentsOf<P>> = {
    id,
    name,
    lane,
    isArithmetic: products !== undefined,
    packing: packing && {
      length: (task, tuning, tileSize) => packing.length(argumentsOf(task), tuning, tileSize),
      pack: (task, packed) => packing.pack(argumentsOf(task), packed),
      use: (task, packed, hints) => packing.use(argumentsOf(task), packed, hints),
    },
    argumentsOf,
    task<B extends Block>(given: ArgumentsOf<P>, { isUrgent, isUnshared, affinity }: Hints): Task<B> {
      const work = cost ? cost(given) : 0;
      const task: Task & Lists = {
        operation,
        reads: [],
        writes: [],
        scalars: [],
        work,
        isUrgent,
        isUnshared,
        affinity,
      };
      put(given, task);
      return task as Task as Task<B>;
    },
    run: (core, reads, writes, scalars) => runBody(core, take(new Cursor(reads, writes, scalars), current)),
    apply: (core, given, binder) => runBody(core, bind(given, binder, current)),
  };
  return operation;
}
