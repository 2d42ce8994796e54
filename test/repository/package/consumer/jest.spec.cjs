// Jest runs this in a realm of its own, with its own `require` and `process`.

const exercise = require("./exercise.cjs");

describe.each(["ashlar", "ashlar/async"])("%s", (name) => {
  const library = require(name);

  test("solves on threads", async () => {
    const expected = { backend: process.env.EXPECTED_BACKEND, isRight: true, wasHelped: true };
    expect(await exercise(library)).toMatchObject(expected);
  });

  test("gives results and errors of this realm", async () => {
    const { eig, lu, Matrix, SingularMatrixError, solve } = library;
    const A = Matrix.diagonal([2, 4]);
    const factors = await lu(A);
    expect(await factors.solve(Float64Array.of(2, 8))).toStrictEqual(Float64Array.of(1, 2));
    expect(await factors.permutation).toBeInstanceOf(Array);
    expect(await solve(A.astype("float32"), Float32Array.of(2, 8))).toBeInstanceOf(Float32Array);
    expect((await factors.U).toTypedArray()).toBeInstanceOf(Float64Array);
    expect((await eig([[3]])).values).toStrictEqual([{ re: 3, im: 0 }]);
    await expect(async () => solve([[0]], [1])).rejects.toThrow(SingularMatrixError);
  });
});
