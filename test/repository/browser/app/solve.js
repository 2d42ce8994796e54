// A worker that imports nothing but `solve`.

import { solve } from "ashlar";

globalThis.app = { solve };
postMessage("ready");
