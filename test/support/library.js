// The one place from which the tests of the public interface take the library.

export * from "../../src/packages/ashlar/index.js";
