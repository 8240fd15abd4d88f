"""Prints the RMS errors of GMT and of a TIN at the test points in the current folder.

GMT's is the best of six settings, picked on the test points, which favours it.
"""

import json
import subprocess

import numpy as np
from scipy.interpolate import LinearNDInterpolator, NearestNDInterpolator

NODES_PER_POINT = (1, 4, 16)
MOST_NODES = 3_000_000
TENSIONS = (0, 0.35)

training, test = (
    np.column_stack([np.fromfile(f"{part}-{axis}.f64") for axis in "xyz"]) for part in ("training", "test")
)
west, east, south, north = np.fromfile("domain.f64").tolist()


def gmt(command, points):
    done = subprocess.run(["gmt", *command.split(), "-Ve"], input=points, stdout=subprocess.PIPE, check=True)
    return done.stdout


def gmt_heights(nodes, tension):
    nx = round((nodes * (east - west) / (north - south)) ** 0.5)
    ny = nodes // nx
    lattice = f"-R{west!r}/{east!r}/{south!r}/{north!r} -I{(east - west) / (nx - 1)!r}/{(north - south) / (ny - 1)!r}"
    means = gmt(f"blockmean {lattice} -bi3d -bo3d", training.tobytes())
    gmt(f"surface {lattice} -T{tension} -bi3d -Gsurface.nc", means)
    return np.frombuffer(gmt("grdtrack -Gsurface.nc -bi2d -N -o2 -bo1d", test[:, :2].tobytes()))


def tin_heights():
    """Linear on the Delaunay triangulation, and the nearest point outside its hull."""
    sites, queries = (points[:, :2] - (west, south) for points in (training, test))
    linear = LinearNDInterpolator(sites, training[:, 2])(queries)
    return np.where(np.isnan(linear), NearestNDInterpolator(sites, training[:, 2])(queries), linear)


def error(heights):
    return float(f"{np.sqrt(np.mean((heights - test[:, 2]) ** 2)):.4g}")


sizes = {min(each * len(training), MOST_NODES) for each in NODES_PER_POINT}
best = min(error(gmt_heights(nodes, tension)) for nodes in sizes for tension in TENSIONS)
print(json.dumps(dict(gmt=best, tin=error(tin_heights())), allow_nan=False))
