// A worker that imports all of `ashlar`.

import * as ashlar from "ashlar";

globalThis.app = { ashlar };
postMessage("ready");
