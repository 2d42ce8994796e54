import * as async from "../../src/async/index.js";
import * as gpu from "../../src/gpu/index.js";
import { Matrix, matmul } from "../../src/index.js";

globalThis.app = { async, gpu, Matrix, matmul };
