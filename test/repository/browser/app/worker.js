// The page's own worker.

import * as ashlar from "ashlar";
import { sweep } from "./sweep.js";

globalThis.app = { ashlar, sweep };
postMessage("ready");
