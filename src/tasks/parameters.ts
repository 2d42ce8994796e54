/**
 * The kinds of parameter that an operation can have. A task travels as three flat lists: the tiles that it reads, the
 * tiles that it writes, and numbers. Each kind knows how to put its value into those lists and take it out again. An
 * operation that runs at once needs no lists, so a kind that holds tiles also knows how to bind them to their views.
 */

import type { Complex } from "../matrix/scalar.js";
import { check, View } from "../tile/view.js";
import type { Span } from "./span.js";
import type { Tile } from "./tile.js";

export interface Lists {
  readonly reads: Tile[];
  readonly writes: Tile[];
  readonly scalars: number[];
}

/** Walks through a task's lists. Their parts are tiles, or the views of those where the task runs. */
export class Cursor {
  private reads = 0;
  private writes = 0;
  private scalars = 0;

  constructor(
    private readonly allReads: readonly unknown[],
    private readonly allWrites: readonly unknown[],
    private readonly allScalars: readonly number[],
  ) {}

  read(): unknown {
    return this.allReads[this.reads++];
  }

  write(): unknown {
    return this.allWrites[this.writes++];
  }

  scalar(): number {
    return this.allScalars[this.scalars++];
  }

  slice(count: number): number[] {
    this.scalars += count;
    return this.allScalars.slice(this.scalars - count, this.scalars);
  }
}

/** Gives the views of the tiles that an operation is about to read or write. */
export interface Binder {
  read(tile: Tile): View;
  write(tile: Tile): View;
}

export interface Parameter<Value> {
  put(value: Value, to: Lists): void;
  take(from: Cursor): unknown;
  /** The value with views in the place of its tiles. A kind that passes its value as it is omits this. */
  bind?(value: Value, binder: Binder): unknown;
}

function bound<Value>(kind: Parameter<Value>, value: Value, binder: Binder): unknown {
  return kind.bind ? kind.bind(value, binder) : value;
}

export type Parameters = Readonly<Record<string, Parameter<never>>>;

type ValueOf<P> = P extends Parameter<infer Value> ? Value : never;
type OptionalNames<P> = { [Name in keyof P]: undefined extends ValueOf<P[Name]> ? Name : never }[keyof P];

/** What an algorithm passes for these parameters. */
export type ArgumentsOf<P> = { readonly [Name in Exclude<keyof P, OptionalNames<P>>]: ValueOf<P[Name]> } & {
  readonly [Name in OptionalNames<P>]?: ValueOf<P[Name]>;
};

/** The same arguments with a `Part` in the place of each tile, as the code that runs a task sees them. */
export type Having<Value, Part> = Value extends Tile | Span
  ? Part
  : Value extends object
    ? { [Name in keyof Value]: Having<Value[Name], Part> }
    : Value;

/** A tile that the task only reads. */
export const read: Parameter<Tile> = {
  put: (tile, to) => void to.reads.push(tile),
  take: (from) => from.read(),
  bind: (tile, binder) => binder.read(tile),
};

/** A tile that the task writes, and may read. The first of these decides where the task runs. */
export const write: Parameter<Tile> = {
  put: (tile, to) => void to.writes.push(tile),
  take: (from) => from.write(),
  bind: (tile, binder) => binder.write(tile),
};

export const real: Parameter<number> = { put: (x, to) => void to.scalars.push(x), take: (from) => from.scalar() };

/** An index or a count below 2³¹. It arrives as a small integer, which keeps the views that are cut by it fast. */
export const integer: Parameter<number> = {
  put: real.put,
  take: (from) => from.scalar() | 0,
  bind: (count) => count | 0,
};

export const flag: Parameter<boolean> = {
  put: (isSet, to) => void to.scalars.push(isSet ? 1 : 0),
  take: (from) => from.scalar() === 1,
};

export const complex: Parameter<Complex> = {
  put: ({ re, im }, to) => void to.scalars.push(re, im),
  take: (from) => ({ re: from.scalar(), im: from.scalar() }),
};

/** A vector that travels with the task, and so needs no tile. */
export const reals: Parameter<readonly number[]> = {
  put(values, { scalars }): void {
    scalars.push(values.length);
    for (let i = 0; i < values.length; i++) scalars.push(values[i]);
  },
  take: (from) => from.slice(from.scalar()),
};

export function choice<const Value>(values: readonly Value[]): Parameter<Value> {
  return { put: (value, to) => void to.scalars.push(values.indexOf(value)), take: (from) => values[from.scalar()] };
}

export function list<Value>(item: Parameter<Value>): Parameter<readonly Value[]> {
  return {
    put(values, to): void {
      to.scalars.push(values.length);
      for (let i = 0; i < values.length; i++) item.put(values[i], to);
    },
    take(from): unknown[] {
      const values: unknown[] = [];
      for (let left = from.scalar(); left > 0; left--) values.push(item.take(from));
      return values;
    },
    bind: (values, binder) => values.map((value) => bound(item, value, binder)),
  };
}

export function optional<Value>(present: Parameter<Value>): Parameter<Value | undefined> {
  return {
    put(value, to): void {
      to.scalars.push(value === undefined ? 0 : 1);
      if (value !== undefined) present.put(value, to);
    },
    take: (from) => (from.scalar() === 1 ? present.take(from) : undefined),
    bind: (value, binder) => (value === undefined ? undefined : bound(present, value, binder)),
  };
}

/** Both methods fill `result` if it is given, and otherwise a new object. */
export interface RecordOf<P> extends Parameter<ArgumentsOf<P>> {
  take(from: Cursor, result?: Record<string, unknown>): unknown;
  bind(values: ArgumentsOf<P>, binder: Binder, result?: Record<string, unknown>): unknown;
}

/** Named parameters. Their tiles enter the lists in the order in which they are declared. */
export function record<P extends Parameters>(parameters: P): RecordOf<P> {
  const [names, fields] = [Object.keys(parameters), Object.values(parameters)];
  return {
    put(values, to): void {
      for (let i = 0; i < names.length; i++) fields[i].put((values as Record<string, never>)[names[i]], to);
    },
    take(from, result = {}): object {
      for (let i = 0; i < names.length; i++) result[names[i]] = fields[i].take(from);
      return result;
    },
    bind(values, binder, result = {}): object {
      for (let i = 0; i < names.length; i++) {
        result[names[i]] = bound(fields[i], (values as Record<string, never>)[names[i]], binder);
      }
      return result;
    },
  };
}

/**
 * The task names every tile of a span, so that it is ordered against other tasks, and gets them joined into one view.
 */
export function spanning(tile: Parameter<Tile>): Parameter<Span> {
  const fields = record({ tiles: list(tile), rows: integer, cols: integer });
  const join = (parts: unknown): View => {
    const { tiles, rows, cols } = parts as { tiles: View[]; rows: number; cols: number };
    const [first, last] = [tiles[0], tiles[tiles.length - 1]];
    const whole = new View(first.type, first.address, rows, cols, first.rowStride, first.colStride);
    check(whole.slice(rows - last.rows, rows, cols - last.cols, cols).address === last.address);
    return whole;
  };
  return {
    put: fields.put,
    take: (from) => join(fields.take(from)),
    bind: (span, binder) => join(fields.bind(span, binder)),
  };
}
