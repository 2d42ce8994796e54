/**
 * The same integer, in the form that JavaScript engines keep unboxed. A single boxed size would change the hidden class
 * of every kind of object that stores it, and each such change discards the code that was compiled for that class.
 */
export function whole(count: number): number {
  return (count | 0) === count ? count | 0 : count;
}
