// Takes the place of test/support/library.js.

export * from "ashlar";
