import { Matrix, matmul } from "../../../src/packages/ashlar/index.js";
import * as async from "../../../src/packages/async/index.js";
import * as gpu from "../../../src/packages/gpu/index.js";

globalThis.app = { async, gpu, Matrix, matmul };
