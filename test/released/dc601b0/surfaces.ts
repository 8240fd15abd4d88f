import assert from 'node:assert/strict';
import {
  type Axis,
  BezierPatches,
  type BezierPatchesInit,
  BSplineSurface,
  type BSplineSurfaceInit,
  deserialize,
  fitScattered,
  type Grid,
  type GridPoints,
  interpolateGrid,
  type PatchOptions,
  type PatchPoints,
  type PatchValues,
  type Surface,
  type SurfaceDerivatives,
  type SurfaceOptions,
  type SurfacePoints,
  type SurfaceValues,
  serialize,
  type TriangularOptions,
  TriangularSpline,
  type TriangularSplineParts,
  type UniformAxis,
} from 'webgpu-splines';
import { near, POINTS, plane, ROUGHLY, UNIT } from './support.js';

const uniform: UniformAxis = { start: 0, step: 0.5, count: 2 };
const listed: Axis = [0, 1];
export const GRID: Grid = { x: uniform, y: listed };
export const ON_GRID: number[] = [5, 6, 8, 9];

const net: BSplineSurfaceInit = {
  knotsX: [0, 0, 1, 1],
  knotsY: [0, 0, 1, 1],
  coefficients: [5, 7, 8, 10],
  degree: [1, 1],
};
export const SURFACE = new BSplineSurface(net);
const triangle: BezierPatchesInit = { degree: 1, dimension: 3, controlPoints: [0, 0, 0, 1, 0, 0, 0, 1, 0] };
export const PATCHES = new BezierPatches(triangle);

function checkPlane(surface: Surface): void {
  assert.deepEqual(surface.domain, UNIT);
  near(surface.at(0.5, 0.5), 7.5, ROUGHLY);
  const points: SurfacePoints = { x: [0.5, 2], y: [0.5, 1] };
  const options: SurfaceOptions<2> = { derivatives: 2 satisfies SurfaceDerivatives, outside: 'clamp' };
  const values: SurfaceValues<2> = surface.evaluate(points, options);
  const fields: Float64Array[] = [values.value, values.dx, values.dy, values.dxx, values.dxy, values.dyy];
  near(
    [...fields.map((field) => field[0]), values.value[1], values.outside],
    [7.5, 2, 3, 0, 0, 0, 10, 1],
    10 * ROUGHLY,
  );
  assert.ok(Number.isNaN(surface.evaluate(points).value[1]));
  near(surface.evaluateGrid(GRID).value, ON_GRID, ROUGHLY);
  near(surface.evaluateGrid(GRID, { derivatives: 1 }).dy, [3, 3, 3, 3], 10 * ROUGHLY);
}

export function checkSurfaces(): void {
  checkPlane(SURFACE);
  near([...SURFACE.knotsX, ...SURFACE.knotsY, ...SURFACE.degree], [0, 0, 1, 1, 0, 0, 1, 1, 1, 1]);
  near(SURFACE.coefficients, net.coefficients);
  const ticks = [0, 0.25, 0.5, 0.75, 1];
  const nodes: GridPoints = {
    x: ticks,
    y: { start: 0, step: 0.25, count: 5 },
    z: ticks.flatMap((y) => ticks.map((x) => plane(x, y))),
  };
  const { knotsX, knotsY, coefficients } = interpolateGrid(nodes);
  checkPlane(new BSplineSurface({ knotsX, knotsY, coefficients }));

  // A user's own type can be a `Surface`.
  checkPlane({
    domain: UNIT,
    at: plane,
    evaluate: (points, options) => SURFACE.evaluate(points, options),
    evaluateGrid: (grid, options) => SURFACE.evaluateGrid(grid, options),
  });

  for (const smoothness of [1, 2] as const) {
    const { spline } = fitScattered(POINTS, { domain: UNIT, cells: [4, 4], smoothness });
    near([...spline.cells, spline.smoothness, spline.degree], [4, 4, smoothness, 3 * smoothness]);
    assert.ok(spline.coverage instanceof Uint8Array);
    const coverage = new Uint8Array(16).fill(1, 0, 1);
    const parts: TriangularSplineParts = {
      domain: UNIT,
      cells: [4, 4],
      smoothness,
      coefficients: spline.coefficients,
      coverage,
    };
    const masking: TriangularOptions = { maxDistance: 0.1 };
    const { value } = new TriangularSpline(parts).evaluate({ x: [0.1, 1], y: [0.1, 1] }, masking);
    near(value[0], 5.5, ROUGHLY);
    assert.ok(
      Number.isNaN(value[1]) &&
        Number.isNaN(new TriangularSpline(parts).evaluateGrid(GRID, masking).value[3]),
    );
    checkPlane(new TriangularSpline({ ...parts, coverage: undefined }));
    for (const again of [spline, SURFACE].map((each) => deserialize(serialize(each)))) {
      assert.ok(again instanceof TriangularSpline || again instanceof BSplineSurface);
      checkPlane(again);
    }
  }

  near([PATCHES.degree, PATCHES.dimension, PATCHES.count], [1, 3, 1]);
  near(PATCHES.controlPoints, triangle.controlPoints);
  near(PATCHES.at(0, 0.25, 0.5), [0.25, 0.5, 0]);
  near(new BezierPatches({ degree: 1, dimension: 1, controlPoints: [5, 7, 8] }).at(0, 0.25, 0.5), 7);
  const where: PatchPoints = { patch: Uint32Array.of(0), u: [0.25], v: [0.5] };
  const options: PatchOptions<2> = { derivatives: 2, normals: true, outside: 'throw' };
  const values: PatchValues<2> = PATCHES.evaluate(where, options);
  near([...values.value, ...values.du, ...values.dv, values.outside], [0.25, 0.5, 0, 1, 0, 0, 0, 1, 0, 0]);
  near([...values.duu, ...values.duv, ...values.dvv], new Float64Array(9));
  near(values.normal ?? [], [0, 0, 1]);
  assert.ok(deserialize(serialize(PATCHES)) instanceof BezierPatches);
}
