// As much of Node's assert as the checks in test/support use.

function fail(message) {
  throw new Error(message);
}

const ok = (isTrue, message) => isTrue || fail(message);

function isSame(a, b) {
  if (typeof a !== "object" || typeof b !== "object" || !a || !b) return Object.is(a, b);
  return Object.keys(a).length === Object.keys(b).length && Object.keys(a).every((key) => isSame(a[key], b[key]));
}

function deepEqual(actual, expected, what = "a value") {
  if (!isSame(actual, expected))
    fail(`${what} is ${JSON.stringify(actual)}, and should be ${JSON.stringify(expected)}`);
}

function throws(call, expected) {
  try {
    call();
  } catch (error) {
    const matches = ([key, value]) => (value instanceof RegExp ? value.test(error[key]) : error[key] === value);
    return ok(Object.entries(expected).every(matches), `the error is not the expected one: ${error}`);
  }
  return fail("nothing was thrown");
}

export default { deepEqual, equal: deepEqual, fail, ok, throws };
