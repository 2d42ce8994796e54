/** The public interface of `ashlar/interop`. */

export { toMathjs, toMlMatrix, toNdarray } from "./convert.js";
