// The package as a user gets it. The suites run in this one process, so that it is packed and installed only once.

import "./suites/contents.js";
import "./suites/types.js";
import "./suites/runtimes.js";
import "./suites/jest.js";
import "./suites/bundles.js";
import "./suites/usage.js";
