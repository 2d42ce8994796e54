/** A binary heap of integers, lowest rank first. It lives in typed arrays, which threads may share. */

export class Heap {
  /**
   * @param heap Its first word is the count, and the children of position p are 2p and 2p + 1.
   * @param rankOffset The rank of item i is at i + rankOffset.
   */
  constructor(
    private readonly heap: Int32Array,
    private readonly ranks: Float64Array,
    private readonly rankOffset: number,
  ) {}

  /** This is the only member that may be read while another thread changes the heap. */
  get isEmpty(): boolean {
    return Atomics.load(this.heap, 0) === 0;
  }

  /** The rank of the first item. The heap must not be empty. */
  get lowestRank(): number {
    return this.ranks[this.heap[1] + this.rankOffset];
  }

  clear(): void {
    Atomics.store(this.heap, 0, 0);
  }

  push(item: number): void {
    const { heap } = this;
    let position = Atomics.add(heap, 0, 1) + 1;
    for (; position > 1 && this.precedes(item, heap[position >> 1]); position >>= 1)
      heap[position] = heap[position >> 1];
    heap[position] = item;
  }

  pop(): number {
    const { heap } = this;
    const count = Atomics.sub(heap, 0, 1) - 1;
    const first = heap[1];
    const last = heap[count + 1];
    let position = 1;
    for (let child = 2; child <= count; position = child, child *= 2) {
      if (child < count && this.precedes(heap[child + 1], heap[child])) child++;
      if (!this.precedes(heap[child], last)) break;
      heap[position] = heap[child];
    }
    heap[position] = last;
    return first;
  }

  private precedes(a: number, b: number): boolean {
    return this.ranks[a + this.rankOffset] < this.ranks[b + this.rankOffset];
  }
}
