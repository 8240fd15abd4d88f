"""Writes fixtures/scipy.json: seeded random cases and SciPy's answers. Run it with any Python that has SciPy."""

import json
from pathlib import Path

import numpy as np
import scipy
from scipy import interpolate, linalg

random = np.random.RandomState(1)


def short(values):
    """Inputs are rounded, to keep the file small."""
    return np.round(values, 4)


def sites(count):
    return short(np.cumsum(random.uniform(0.1, 1, count)) - 3)


def series(count, noise):
    x = sites(count)
    t = (x - x[0]) / (x[-1] - x[0])
    weights = short(random.uniform(0.5, 2, count))
    signal = np.sin(random.uniform(5, 30) * t) + 2 * np.exp(-(((t - random.rand()) * 25) ** 2))
    return dict(x=x, y=short(signal + noise * random.randn(count) / weights), weights=weights)


def queries(knots, degree, count):
    return short(random.uniform(knots[degree] + 1e-3, knots[-degree - 1] - 1e-3, count))


def derivative(spline, x, order):
    """SciPy 1.10 writes out of bounds when the order exceeds the degree."""
    return spline(x, order) if order <= spline.k else np.zeros_like(spline(x))


def interpolation(count):
    x, y = sites(count), short(random.randn(count))
    spline = interpolate.make_interp_spline(x, y)
    return dict(x=x, y=y, knots=spline.t, coefficients=spline.c)


def least_squares(count, multiplicity):
    points = series(count, 0.1)
    points["x"][5::7] = points["x"][4:-1:7]
    x = points["x"]
    interior = short(np.linspace(x[0], x[-1], 7)[1:-1])
    interior = np.sort(np.r_[interior, [interior[2]] * (multiplicity - 1)])
    knots = np.r_[[x[0]] * 4, interior, [x[-1]] * 4]
    # make_lsq_spline refuses tied x, so SciPy's design matrix is solved densely.
    design = interpolate.BSpline.design_matrix(x, knots, 3).toarray() * points["weights"][:, None]
    coefficients, squares, _, _ = linalg.lstsq(design, points["weights"] * points["y"])
    return dict(points=points, knots=interior, coefficients=coefficients, sumOfSquares=squares)


def smoothing(count):
    points = series(count, 0.1)

    def fit(factor, task):
        s = factor * count * 0.01
        (t, c, _), squares, status, _ = interpolate.splrep(*points.values(), s=s, task=task, full_output=True)
        assert status <= 0
        return dict(smoothing=s, knots=t, coefficients=c[:-4], sumOfSquares=squares)

    return dict(points=points, cold=[fit(factor, 0) for factor in (1000, 10, 1, 0.3)])


def warm_starts(count):
    points = series(count, 0.1)
    factors = [count * 0.01 * factor for factor in (20, 5, 1.2, 0.7)]
    spline = interpolate.UnivariateSpline(*points.values(), s=1e9)
    fits = []
    for s in factors:
        spline.set_smoothing_factor(s)
        fits.append(dict(smoothing=s, breaks=spline.get_knots().copy(), coefficients=spline.get_coeffs().copy()))
    return dict(points=points, fits=fits)


def curve(degree):
    knots = sites(2 * degree + 8)
    coefficients = short(random.randn(len(knots) - degree - 1))
    spline = interpolate.BSpline(knots, coefficients, degree)
    x = np.r_[queries(knots, degree, 6), knots[degree] - 0.25, knots[-degree - 1] + 0.25]
    return dict(
        spline=dict(knots=knots, coefficients=coefficients, degree=degree),
        x=x,
        derivatives=[derivative(spline, x, order) for order in range(4)],
        integrals=[float(spline.integrate(a, b)) for a, b in zip(x[:5], x[1:6])],
    )


def grid(nx, ny):
    x, y, z = sites(nx), sites(ny), short(random.randn(ny, nx))
    spline = interpolate.RectBivariateSpline(x, y, z.T)
    return dict(x=x, y=y, z=z.ravel(), coefficients=spline.get_coeffs().reshape(nx, ny).T.ravel())


def surface(kx, ky):
    tx, ty = sites(2 * kx + 5), sites(2 * ky + 4)
    c = short(random.randn(len(ty) - ky - 1, len(tx) - kx - 1))
    x, y = queries(tx, kx, 3), queries(ty, ky, 2)

    def field(in_x, in_y):
        rows = derivative(interpolate.BSpline(ty, c, ky), y, in_y)
        return derivative(interpolate.BSpline(tx, rows.T, kx), x, in_x).T.ravel()

    orders = dict(value=(0, 0), dx=(1, 0), dy=(0, 1), dxx=(2, 0), dxy=(1, 1), dyy=(0, 2))
    return dict(
        spline=dict(knotsX=tx, knotsY=ty, coefficients=c.ravel(), degree=[kx, ky]),
        grid=dict(x=x, y=y),
        fields={name: field(*order) for name, order in orders.items()},
    )


cases = dict(
    scipy=scipy.__version__,
    interpolation=[interpolation(count) for count in (4, 5, 6, 7, 40)],
    leastSquares=[least_squares(60, multiplicity) for multiplicity in (1, 2, 3, 4)],
    smoothing=[smoothing(count) for count in (12, 25, 60, 101, 250)],
    warmStarts=warm_starts(120),
    curves=[curve(degree) for degree in range(1, 6)],
    grids=[grid(4, 4), grid(5, 9), grid(12, 7)],
    surfaces=[surface(*degrees) for degrees in ((1, 1), (2, 5), (3, 3), (4, 1), (5, 4), (3, 2))],
)
text = json.dumps(cases, default=np.ndarray.tolist, separators=(",", ":"))
(Path(__file__).parent / "fixtures" / "scipy.json").write_text(text + "\n")
