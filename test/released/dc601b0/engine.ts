import assert from 'node:assert/strict';
import type { BufferGeometry } from 'three';
import {
  type Backend,
  BSplineCurve,
  ChebyshevSeries,
  createEngine,
  type Engine,
  type EngineOptions,
  type Mesh,
  type MeshOptions,
  type MeshSummary,
  type Origin,
  type PatchMeshOptions,
  type PointSource,
  type SurfaceMeshOptions,
  type UploadedPoints,
} from 'webgpu-splines';
import { toBufferGeometry } from 'webgpu-splines/three';
import { checkFit, EVERY_OPTION } from './scattered.js';
import { hasCode, JOB, near, POINTS, plane, ROUGHLY, UNIT } from './support.js';
import { GRID, ON_GRID, PATCHES, SURFACE } from './surfaces.js';

export const LINE = new BSplineCurve({ knots: [0, 0, 1, 1], coefficients: [5, 7], degree: 1 });

function checkMesh({ origin, vertexCount, triangleCount, positions, normals, uvs, indices }: Mesh): void {
  assert.ok(triangleCount > 0 && indices instanceof Uint32Array && positions instanceof Float32Array);
  near(
    [positions.length / 3, normals.length / 3, uvs.length / 2, indices.length / 3],
    [vertexCount, vertexCount, vertexCount, triangleCount],
  );
  near(positions[2] + origin[2], plane(positions[0] + origin[0], positions[1] + origin[1]), ROUGHLY);
}

/** What an engine does alike on either backend. */
export async function checkCalls(engine: Engine, backend: Backend): Promise<void> {
  assert.equal(engine.backend, backend);
  const source: PointSource = () => [POINTS];
  const fit = await engine.fitScattered(source, { domain: UNIT, cells: [4, 4], ...JOB });
  checkFit(fit, { domain: UNIT }, backend);

  const middle = { x: [0.5], y: [0.5] };
  const uploaded: UploadedPoints = await engine.upload(middle, JOB);
  assert.equal(uploaded.count, 1);
  for (const points of [middle, uploaded]) {
    const values = await engine.evaluate(fit.spline, points, {
      derivatives: 1,
      outside: 'throw',
      maxDistance: 1,
      ...JOB,
    });
    near([values.value[0], values.dx[0], values.dy[0], values.outside], [7.5, 2, 3, 0], ROUGHLY);
  }
  near(
    (await engine.evaluateGrid(SURFACE, GRID, { derivatives: 0, outside: 'nan', ...JOB })).value,
    ON_GRID,
    1e-4,
  );
  for (const curve of [LINE, new ChebyshevSeries({ coefficients: [12, 1], domain: [0, 1] })]) {
    const values = await engine.evaluate(
      curve,
      { x: [0.5] },
      { derivatives: 1, side: 'left', outside: 'clamp', ...JOB },
    );
    near([values.value[0], values.dx[0], values.below, values.above], [6, 2, 0, 0], 1e-4);
  }
  const onPatch = await engine.evaluate(
    PATCHES,
    { patch: [0], u: [0.25], v: [0.5] },
    { derivatives: 1, normals: true, ...JOB },
  );
  near([...onPatch.value, ...onPatch.du, ...(onPatch.normal ?? [])], [0.25, 0.5, 0, 1, 0, 0, 0, 0, 1], 1e-4);

  const origin: Origin = [1, 2, 3];
  const common = { origin, output: 'arrays', ...JOB } satisfies MeshOptions;
  const uniform = {
    ...common,
    segments: [2, 3],
    region: { x: [0, 0.5], y: [0, 1] },
    maxDistance: 1,
  } satisfies SurfaceMeshOptions;
  const mesh: Mesh = await engine.tessellate(fit.spline, uniform);
  const summary: MeshSummary = mesh;
  assert.deepEqual(
    [summary.origin, summary.vertexCount, summary.triangleCount, summary.backend],
    [origin, 12, 12, backend],
  );
  checkMesh(mesh);
  checkMesh(await engine.tessellate(fit.spline, { tolerance: 0.1 }));
  checkMesh(await engine.tessellate(SURFACE, { segments: 2 }));
  const ofPatches = { ...common, segments: 2 } satisfies PatchMeshOptions;
  assert.equal((await engine.tessellate(PATCHES, ofPatches)).triangleCount, 4);

  const geometry: BufferGeometry = toBufferGeometry(mesh);
  assert.deepEqual(
    ['position', 'normal', 'uv'].map((name) => geometry.getAttribute(name).count),
    [12, 12, 12],
  );
  assert.deepEqual([geometry.index?.count, geometry.userData.origin], [36, origin]);
}

export async function checkEngine(): Promise<void> {
  const options: EngineOptions = { backend: 'cpu', workers: 1 };
  const engine: Engine = await createEngine(options);
  assert.equal(engine.device, undefined);
  await checkCalls(engine, 'cpu');
  for (const each of EVERY_OPTION) checkFit(await engine.fitScattered(POINTS, each), each);
  checkFit(
    await engine.fitScattered(async function* () {
      yield POINTS;
    }),
    {},
  );
  const reason = new Error('enough');
  await assert.rejects(
    engine.fitScattered(POINTS, { signal: AbortSignal.abort(reason) }),
    (error) => error === reason,
  );
  engine.destroy();
  await assert.rejects(engine.fitScattered(POINTS), hasCode('engine-destroyed'));

  for (const any of [await createEngine(), await createEngine({ backend: 'auto' })]) {
    near((await any.evaluate(LINE, { x: [0.5] })).value, 6, 1e-4);
    any.destroy();
  }
}
