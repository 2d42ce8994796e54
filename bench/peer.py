"""Times NumPy and SciPy for bench/main.ts: one JSON request on each line of input, one JSON reply for each."""

import ctypes
import json
import sys
import time
from functools import partial

import numpy as np
import scipy
import scipy.linalg as sl
import scipy.sparse.linalg as ssl
from scipy.sparse import dia_array, diags, kronsum


def lu_times(factors, x):
    packed, pivots = factors
    y = np.triu(packed) @ x
    y = y + np.tril(packed, -1) @ y
    for i in reversed(range(len(pivots))):
        y[[i, pivots[i]]] = y[[pivots[i], i]]
    return y


def cholesky_times(L, x):
    return np.tril(L) @ (np.tril(L).conj().T @ x)


def solve_banded(rows, B):
    side = len(rows) // 2
    return sl.solve_banded((side, side), rows, B)


def band_times(rows, X):
    n, side = len(X), len(rows) // 2
    return dia_array((rows, side - np.arange(len(rows))), shape=(n, n)) @ X


def frobenius(A):
    """Row by row, since one long sum is too rough in single precision."""
    return np.linalg.norm(np.linalg.norm(A, axis=1))


def eigenpair_sides(pairs, x, A):
    values, V = pairs
    return A @ (V @ x), V @ (values * x)


def rbf_kernel(X, sigma=10):
    X = (X - X.mean(axis=0)) / sigma
    halves = np.einsum("ij,ij->i", X, X) / 2
    K = X @ X.T
    K -= halves
    K -= halves[:, None]
    return np.exp(K, out=K)


def keca(eigh, X, components=3):
    values, V = eigh(rbf_kernel(X))
    chosen = np.argsort(-values * V.sum(axis=0) ** 2)[:components]
    return values[chosen], V[:, chosen] * np.sqrt(values[chosen])


SOLVE = (
    {
        "numpy.linalg.solve": np.linalg.solve,
        "scipy.linalg.solve": sl.solve,
        "scipy.linalg.lu_solve": lambda A, B: sl.lu_solve(sl.lu_factor(A), B),
    },
    lambda X, x, A, B: (A @ X, B, frobenius(A) * frobenius(X)),
)

# For each routine: the ways to call it, and two sides that must agree, given the result and a probe vector.
# A third value is the scale of their difference, where that is not the size of the second side.
ROUTINES = {
    "matmul": (
        {"numpy.matmul": np.matmul},
        lambda C, x, A, B: (C @ x, A @ (B @ x)),
    ),
    "lu": (
        {"scipy.linalg.lu_factor": sl.lu_factor},
        lambda F, x, A: (lu_times(F, x), A @ x),
    ),
    "cholesky": (
        {
            "numpy.linalg.cholesky": np.linalg.cholesky,
            "scipy.linalg.cholesky": lambda A: sl.cholesky(A, lower=True),
            "scipy.linalg.cho_factor": lambda A: sl.cho_factor(A)[0].conj().T,
        },
        lambda L, x, A: (cholesky_times(L, x), A @ x),
    ),
    "solve": SOLVE,
    "qr": (
        {"numpy.linalg.qr": np.linalg.qr, "scipy.linalg.qr": sl.qr},
        lambda F, x, A: (F[0] @ (F[1] @ x), A @ x),
    ),
    "inv": (
        {"numpy.linalg.inv": np.linalg.inv, "scipy.linalg.inv": sl.inv},
        lambda X, x, A: (A @ (X @ x), x, frobenius(A) * np.linalg.norm(X @ x)),
    ),
    "lstsq": (
        {
            "numpy.linalg.lstsq": np.linalg.lstsq,
            **{f"scipy.linalg.lstsq ({d})": partial(sl.lstsq, lapack_driver=d) for d in ("gelsd", "gelsy", "gelss")},
        },
        lambda F, x, A, B: (A.conj().T @ (A @ F[0]), A.conj().T @ B),
    ),
    "mixed": SOLVE,
    "band": (
        {"scipy.linalg.solve_banded": solve_banded},
        lambda X, x, rows, B: (band_times(rows, X), B),
    ),
    # The drivers that find vectors by QR iteration (ev, gesvd) are many times slower, and are not timed.
    "eigvalsh": (
        {
            "numpy.linalg.eigvalsh": np.linalg.eigvalsh,
            **{f"scipy.linalg.eigvalsh ({d})": partial(sl.eigvalsh, driver=d) for d in ("evd", "evr")},
        },
        lambda w, x, A: (np.array([w.sum(), np.linalg.norm(w)]), np.array([A.trace(), frobenius(A)])),
    ),
    "eigh": (
        {
            "numpy.linalg.eigh": np.linalg.eigh,
            **{f"scipy.linalg.eigh ({d})": partial(sl.eigh, driver=d) for d in ("evd", "evr")},
        },
        eigenpair_sides,
    ),
    "svdvals": (
        {"numpy.linalg.svd": partial(np.linalg.svd, compute_uv=False), "scipy.linalg.svdvals": sl.svdvals},
        lambda s, x, A: (np.linalg.norm(s), frobenius(A)),
    ),
    "svd": (
        {"numpy.linalg.svd": np.linalg.svd, "scipy.linalg.svd (gesdd)": sl.svd},
        lambda F, x, A: (F[0] @ (F[1] * (F[2] @ x)), A @ x),
    ),
    "eig": ({"numpy.linalg.eig": np.linalg.eig, "scipy.linalg.eig": sl.eig}, eigenpair_sides),
    "keca": (
        {
            "numpy.linalg.eigh": partial(keca, np.linalg.eigh),
            "scipy.linalg.eigh (evd)": partial(keca, partial(sl.eigh, driver="evd", overwrite_a=True)),
        },
        lambda F, x, X: (rbf_kernel(X) @ F[1], F[1] * F[0]),
    ),
}


def openblas_kernel():
    try:
        with open("/proc/self/maps") as maps:
            paths = {line.split()[-1] for line in maps if "openblas" in line}
    except OSError:
        paths = set()
    for path in paths:
        for prefix in ("scipy_", ""):
            for suffix in ("64_", ""):
                name = getattr(ctypes.CDLL(path), f"{prefix}openblas_get_corename{suffix}", None)
                if name:
                    name.restype = ctypes.c_char_p
                    return f"OpenBLAS kernel {name().decode()}"
    return "BLAS kernel unknown"


def timed(routine, way, operands):
    ways, sides = ROUTINES[routine]
    start = time.perf_counter()
    result = ways[way](*operands)
    seconds = time.perf_counter() - start
    A = operands[0]
    got, wanted, *scale = sides(result, np.ones(A.shape[1], A.dtype), *operands)
    error = np.linalg.norm(got - wanted) / (scale[0] if scale else np.linalg.norm(wanted))
    if not error < np.finfo(A.dtype).eps ** 0.5:
        raise ArithmeticError(f"{way} has a relative error of {error}")
    return seconds


def timed_sparse(routine, side, **options):
    line = diags([-1.0, 2.0, -1.0], [-1, 0, 1], (side, side))
    A, b = kronsum(kronsum(line, line), line).tocsr(), np.ones(side**3)
    steps = []
    count = {"callback": lambda _: steps.append(0), **({"callback_type": "pr_norm"} if routine == "gmres" else {})}
    start = time.perf_counter()
    if routine == "eigsh":
        values, V = ssl.eigsh(A, **options)
    else:
        x = A @ b if routine == "product" else getattr(ssl, routine)(A, b, **options, **count)[0]
    seconds = time.perf_counter() - start
    if routine == "eigsh":
        if not np.linalg.norm(A @ V - V * values) < 1e-10:
            raise ArithmeticError("eigsh is inaccurate")
        return {"seconds": seconds, "values": values.tolist()}
    if routine != "product" and not np.linalg.norm(b - A @ x) <= 1.01 * options["rtol"] * np.linalg.norm(b):
        raise ArithmeticError(f"{routine} has not converged")
    return {"seconds": seconds, "iterations": len(steps)}


operands = []
for line in sys.stdin:
    request = json.loads(line)
    if "paths" in request:
        operands = [np.load(path) for path in request["paths"]]
        reply = list(ROUTINES[request["routine"]][0])
    elif "side" in request:
        reply = timed_sparse(**request)
    elif "way" in request:
        reply = timed(request["routine"], request["way"], operands)
    else:
        reply = f"NumPy {np.__version__}, SciPy {scipy.__version__}, {openblas_kernel()}"
    print(json.dumps(reply), flush=True)
