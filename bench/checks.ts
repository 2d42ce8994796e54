/** Holds a timed result to the checks of src/tools/tester. */

import { passes } from "../src/tools/tester/ratios.js";
import type { Check } from "../src/tools/tester/residuals.js";

export { apply, column } from "../src/tools/tester/products.js";
export { THRESHOLD } from "../src/tools/tester/ratios.js";
export * from "../src/tools/tester/residuals.js";
export { minus, probe } from "../src/tools/tester/vectors.js";

/** Returns the check's remark, if it has one. */
export function requireAccurate(name: string, check: Check): string {
  let remark = "";
  const residual = check((text) => {
    remark = text;
  });
  if (!passes(residual)) throw new Error(`${name} has a scaled residual of ${residual}.`);
  return remark;
}
