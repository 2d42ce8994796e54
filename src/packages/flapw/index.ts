/** The public interface of `ashlar/flapw`. */

export { type Atom, type HamiltonianOverlap, hamiltonianOverlap } from "./matrices.js";
