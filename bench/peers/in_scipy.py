"""Times SciPy. See contest.ts for the protocol."""

import numpy as np
from scipy.interpolate import CubicSpline, RectBivariateSpline, make_interp_spline, splev, splrep
from timing import ENTRY, FOLDER, measure


def read(name):
    return np.fromfile(FOLDER / f"{name}.f64")


def grid():
    """SciPy's last index runs fastest, so its first coordinate is our y, and nothing needs transposing."""
    axis = read("axis")
    return axis, axis, read("heights").reshape(len(axis), -1)


def scipy_points():
    spline, x, y = RectBivariateSpline(*grid()), read("queryX"), read("queryY")
    return measure(lambda: spline.ev(y, x))


def scipy_curve():
    spline, x = CubicSpline(read("x"), read("y")), read("queryX")
    return measure(lambda: spline(x))


def scipy_path():
    spline, t = make_interp_spline(read("t"), np.c_[read("x"), read("y"), read("z")]), read("queryT")
    return measure(lambda: spline(t))[:, 0].copy()


def scipy_grid_fit():
    data, axis = grid(), read("queryAxis")
    return measure(lambda: RectBivariateSpline(*data))(axis, axis)


def scipy_grid():
    spline, axis = RectBivariateSpline(*grid()), read("queryAxis")
    return measure(lambda: spline(axis, axis))


def scipy_smooth():
    x, y, (smoothing,) = read("x"), read("y"), read("smoothing")
    return splev(read("queryX"), measure(lambda: splrep(x, y, s=smoothing)))


globals()[ENTRY]().tofile(FOLDER / f"{ENTRY}.f64")
