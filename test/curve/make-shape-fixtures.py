"""Writes fixtures/shapes.json: seeded curves with end conditions, and paths, with SciPy's answers."""

import json
from pathlib import Path

import numpy as np
import scipy
from scipy.interpolate import BSpline, CubicSpline, PchipInterpolator, make_interp_spline

random = np.random.RandomState(2)


def short(values):
    """Inputs are rounded, to keep the file small."""
    return np.round(values, 3)


def curve(count, kind):
    x, y = short(np.cumsum(random.uniform(0.05, 1, count)) - 3), short(random.randn(count))
    options, beyond = dict(ends=kind), 0
    if kind == "monotone":
        y[count // 2] = y[count // 3]
        options, spline = dict(monotone=True), PchipInterpolator(x, y)
    elif kind == "slopes":
        slopes = short(random.randn(2))
        options = dict(ends=dict(slopes=slopes))
        spline = make_interp_spline(x, y, bc_type=([(1, slopes[0])], [(1, slopes[1])]))
    elif kind == "periodic":
        y[-1], beyond = y[0], 20
        spline = CubicSpline(x, y, bc_type=kind)
    else:
        spline = CubicSpline(x, y, bc_type=kind)
    at = short(random.uniform(x[0] - beyond, x[-1] + beyond, 8))
    level = short(y.mean() + 0.01)
    pieces = CubicSpline(x, y, bc_type=((1, slopes[0]), (1, slopes[1]))) if kind == "slopes" else spline
    return dict(
        points=dict(x=x, y=y),
        options=options,
        at=at,
        fields=dict(value=spline(at), dx=spline(at, 1), dxx=spline(at, 2)),
        integral=float(spline.integrate(at[0], at[1])),
        level=level,
        roots=np.sort(pieces.solve(level, extrapolate=False)),
    )


def fields(spline, at):
    return {"d" * k + name: column for k in range(3) for name, column in zip("xyz", spline(at, k).T)}


def path_through(count, dimension, closed):
    points = short(np.cumsum(random.uniform(-0.3, 1, (count, dimension)), axis=0))
    way = np.r_[points, points[:1]] if closed else points
    t = np.r_[0, np.cumsum(np.linalg.norm(np.diff(way, axis=0), axis=1))]
    spline = make_interp_spline(t / t[-1], way, bc_type="periodic" if closed else None)
    at = short(random.uniform(0, 1, 6))
    return dict(points=dict(zip("xyz", points.T)), closed=closed, at=at, fields=fields(spline, at))


def path_from(degree, dimension):
    knots, points = short(np.cumsum(random.uniform(0.1, 1, degree + 9))), short(random.randn(8, dimension))
    at = short(random.uniform(knots[degree] + 0.01, knots[8] - 0.01, 6))
    init = dict(knots=knots, controlPoints=points.ravel(), dimension=dimension, degree=degree)
    return dict(init=init, at=at, fields=fields(BSpline(knots, points, degree), at))


kinds = ("not-a-knot", "natural", "slopes", "periodic", "monotone")
cases = dict(
    scipy=scipy.__version__,
    curves=[curve(count, kind) for kind in kinds for count in (2, 3, 4, 5, 6, 30)],
    through=[path_through(count, 2 + count % 2, closed) for count in (4, 7, 20) for closed in (False, True)],
    paths=[path_from(degree, 2 + degree % 2) for degree in (2, 3, 5)],
)
text = json.dumps(cases, default=np.ndarray.tolist, separators=(",", ":"))
(Path(__file__).parent / "fixtures" / "shapes.json").write_text(text + "\n")
