import { ZERO } from "../../matrix/scalar.js";
import { addDoubled, addGram, type Doubled, factorDoubled, subtractDoubledProduct } from "../../tile/doubled.js";
import { fill } from "../../tile/elementwise.js";
import { geqp3 } from "../../tile/pivoted-qr.js";
import { geqrf } from "../../tile/qr.js";
import type { View } from "../../tile/view.js";
import { family } from "../operation.js";

const doubledAt = (views: readonly View[], i: number): Doubled => ({ hi: views[2 * i], lo: views[2 * i + 1] });

export const orthogonal = family("orthogonal", {
  geqrf: (core, _, writes) => {
    const [T, workspace] = writes.slice(-2);
    geqrf(core, writes.slice(0, -2), T, workspace);
  },
  geqp3: (core, _, [A, tau, pivots]) => geqp3(core, A, tau, pivots),
  // A double-double tile is two tiles in a row.
  addGram: (core, [X, Y], [hi, lo], [accumulates]) => {
    for (const part of accumulates ? [] : [hi, lo]) fill(core, ZERO, part);
    addGram(core, X, Y, { hi, lo });
  },
  addDoubled: (core, reads, [hi, lo]) => addDoubled(core, doubledAt(reads, 0), { hi, lo }),
  subtractDoubledProduct: (core, reads, [hi, lo]) =>
    subtractDoubledProduct(core, doubledAt(reads, 0), doubledAt(reads, 1), { hi, lo }),
  factorDoubled: (core, reads, [hi, lo]) =>
    factorDoubled(core, reads.length > 0 ? doubledAt(reads, 0) : undefined, { hi, lo }),
});
