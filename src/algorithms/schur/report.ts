/** The vector in which the steps of tasks/operations/schur.ts leave the numbers that decide what comes next. */

import { type Complex, float64, type Storage } from "../../matrix/scalar.js";
import type { TaskFlow } from "../../tasks/flow.js";
import { type Span, span } from "../../tasks/span.js";
import type { Tiles } from "../../tasks/tiles.js";

export class Report {
  readonly span: Span;
  /** Whether the step whose report was read last has failed. */
  hasFailed = false;
  private readonly numbers: Tiles;

  /** @param n The order of the matrix. */
  constructor(
    private readonly flow: TaskFlow,
    n: number,
  ) {
    this.numbers = flow.result(float64, 2 * n + 3, 1);
    this.span = span(this.numbers);
  }

  /** Waits for every task so far, and returns the reported numbers. A step that has failed reports none. */
  read(): Storage {
    const numbers = this.flow.fetchVector(this.numbers);
    this.hasFailed = numbers[0] < 0;
    return numbers.slice(1, 1 + numbers[0]);
  }

  readComplex(): Complex[] {
    const numbers = this.read();
    return Array.from({ length: numbers.length / 2 }, (_, i) => ({ re: numbers[2 * i], im: numbers[2 * i + 1] }));
  }
}
