import * as sync from "ashlar";
import * as async from "ashlar/async";
import exercise from "./exercise.cjs";

console.log(JSON.stringify({ sync: await exercise(sync), async: await exercise(async).catch(String) }));
