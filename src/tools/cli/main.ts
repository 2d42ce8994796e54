#!/usr/bin/env node
/** The `ashlar` command. */

import { runCommandLine } from "./program.js";

await runCommandLine(process.argv.slice(2));
