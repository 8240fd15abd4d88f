import { BezierPatches } from '../core/bezier/patches.js';
import { SplineError, show } from '../core/errors.js';
import { BSplineSurface } from '../core/grid/bspline-surface.js';
import type { Job } from '../core/job.js';
import { checkKnownOptions, oneOf, positive } from '../core/options.js';
import { TriangularSpline } from '../core/triangular/spline.js';
import { allocateGpuMesh } from '../gpu/mesh/buffers.js';
import { fillGpuMesh, meshInArrays } from '../gpu/mesh/deliver.js';
import { gridMeshRecorder } from '../gpu/mesh/grid.js';
import { patchMeshRecorder } from '../gpu/mesh/patches.js';
import { type MeshRecorder, uploader } from '../gpu/mesh/recorder.js';
import type { GpuScope } from '../gpu/scope.js';
import { adaptiveMesh } from '../mesh/adaptive/mesh.js';
import { checkSegments, planGrid } from '../mesh/grid.js';
import { heightField } from '../mesh/height-field.js';
import { planPatches } from '../mesh/patches.js';
import { computeMesh, type MeshPlan } from '../mesh/plan.js';
import type { GpuMesh, Mesh, PatchMeshOptions, SurfaceMeshOptions } from '../mesh/types.js';
import type { Runner, Work } from './runner.js';

type Options = SurfaceMeshOptions | PatchMeshOptions;

/** How a call's work is done, for each kind of output. `made` collects the buffers of a `GpuMesh`. */
interface Tessellation {
  readonly arrays: Work<Mesh>;
  buffers(job: Job, gpu: GpuScope, made: GPUBuffer[]): Promise<GpuMesh>;
}

const SHARED_OPTIONS: readonly string[] = ['segments', 'origin', 'output', 'signal', 'onProgress'];

/** The share of the progress that goes to planning a uniform mesh, and to refining an adaptive one. */
const PLANNED: number = 0.05;
const REFINED: number = 0.98;

/** `engine.tessellate`. */
export async function tessellateOn(
  runner: Runner,
  spline: unknown,
  options: Options,
): Promise<Mesh | GpuMesh> {
  const { arrays, buffers } = tessellationOf(spline, options);
  const { output = 'arrays' } = options;
  if (oneOf('output', output, ['arrays', 'buffers']) === 'arrays') return runner.run(options, arrays);
  if (runner.backend === 'cpu') {
    throw new SplineError('gpu-unavailable', 'output is "buffers", but the engine runs on the CPU');
  }
  const made: GPUBuffer[] = [];
  try {
    return await runner.run(options, { gpu: (job, gpu) => buffers(job, gpu, made) });
  } catch (error) {
    for (const buffer of made) buffer.destroy();
    throw error;
  }
}

function tessellationOf(spline: unknown, options: Options): Tessellation {
  if (spline instanceof BezierPatches) {
    checkKnownOptions(options, SHARED_OPTIONS);
    const plan = planPatches(spline, options as PatchMeshOptions);
    return uniform(async () => plan, patchMeshRecorder);
  }
  if (!(spline instanceof TriangularSpline || spline instanceof BSplineSurface)) {
    throw new SplineError(
      'invalid-argument',
      `surface must be a TriangularSpline, a BSplineSurface or BezierPatches, but is ${show(spline)}`,
    );
  }
  checkKnownOptions(options, [...SHARED_OPTIONS, 'tolerance', 'region', 'maxDistance']);
  const { segments, tolerance } = options as SurfaceMeshOptions;
  if ((segments === undefined) === (tolerance === undefined)) {
    throw new SplineError(
      segments === undefined ? 'invalid-option' : 'conflicting-options',
      `give either segments or tolerance, but they are ${show(segments)} and ${show(tolerance)}`,
    );
  }
  const size = segments === undefined ? positive('tolerance', tolerance) : checkSegments(segments);
  const field = heightField(spline, options as SurfaceMeshOptions);
  return typeof size === 'number'
    ? adaptive((job) => job.run(adaptiveMesh(field, size), 0, REFINED))
    : uniform((job) => job.run(planGrid(field, size), 0, PLANNED), gridMeshRecorder);
}

function uniform<Plan extends MeshPlan>(
  planOf: (job: Job) => Promise<Plan>,
  recorderOf: (gpu: GpuScope, plan: Plan) => MeshRecorder | Promise<MeshRecorder>,
): Tessellation {
  return {
    arrays: {
      cpu: async (job) => job.run(computeMesh(await planOf(job)), PLANNED),
      async gpu(job, gpu): Promise<Mesh> {
        const plan = await planOf(job);
        return meshInArrays(job, gpu, plan, await recorderOf(gpu, plan), PLANNED);
      },
    },
    async buffers(job, gpu, made): Promise<GpuMesh> {
      const plan = await planOf(job);
      const mesh = allocateGpuMesh(gpu, { ...plan, backend: 'gpu' }, made);
      await fillGpuMesh(job, gpu, mesh, await recorderOf(gpu, plan), PLANNED);
      return mesh;
    },
  };
}

/** Each vertex of an adaptive mesh depends on those before it, so the CPU makes it on either backend. */
function adaptive(refine: (job: Job) => Promise<Mesh>): Tessellation {
  return {
    arrays: { cpu: refine },
    async buffers(job, gpu, made): Promise<GpuMesh> {
      const arrays = await refine(job);
      const mesh = allocateGpuMesh(gpu, arrays, made);
      await fillGpuMesh(job, gpu, mesh, uploader(gpu, arrays), REFINED);
      return mesh;
    },
  };
}
