"""Times GMT. This launcher stays small, since a child's peak memory starts from its parent's."""

import resource
import struct
import subprocess

from timing import ENTRY, FOLDER, measure


def gmt(command, output):
    with open(FOLDER / output, "wb") as file:
        subprocess.run(["gmt", *command.split()], cwd=FOLDER, stdout=file, check=True)


west, east, south, north, nx, ny = struct.unpack("6d", (FOLDER / "lattice.f64").read_bytes())
lattice = f"-R{west!r}/{east!r}/{south!r}/{north!r} -I{(east - west) / (nx - 1)!r}/{(north - south) / (ny - 1)!r}"


def fit():
    gmt(f"blockmean xyz.f64 {lattice} -bi3d -bo3d", "means.f64")
    gmt(f"surface means.f64 {lattice} -bi3d -Gsurface.bin=bf", "surface.log")


# A process has nothing to warm, and the largest survey is too slow to repeat.
measure(fit, warm_ups=0, least=1, seconds=7, who=resource.RUSAGE_CHILDREN)
gmt("grdtrack queryXY.f64 -Gsurface.bin=bf -bi2d -N -o2 -bo1d", f"{ENTRY}.f64")
