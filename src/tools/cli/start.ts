/** What `npm start` runs: an example, or the command line if there are arguments. */

import { runExample } from "./example/example.js";
import { runToExit } from "./exit.js";
import { runCommandLine } from "./program.js";

const args = process.argv.slice(2);
if (args.length === 0) {
  await runToExit(runExample);
} else {
  // npm runs scripts at the package's root, but paths are meant from where the user typed them.
  process.chdir(process.env.INIT_CWD ?? ".");
  await runCommandLine(args);
}
