import * as sync from "ashlar";
import * as async from "ashlar/async";
import * as sparse from "ashlar/sparse";
import exercise from "./exercise.cjs";

// A CommonJS bundle cannot hold an `await` at the top level.
Promise.all([{ ...sync, ...sparse }, async].map(exercise)).then((reports) => console.log(JSON.stringify(reports)));
