// A matrix of this size is checked against the memory of the machine. Its pages are never touched.

import { Matrix } from "ashlar";

console.log(String(Matrix.zeros(9000, 9000).rows));
