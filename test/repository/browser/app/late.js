// A worker that loads `eigh` and `cg`, and with them more operations, when its helpers may be running already.

import { solve } from "ashlar";

globalThis.app = { solve, load: () => import("./eigh.js"), loadSparse: () => import("./sparse.js") };
postMessage("ready");
