// What the orbit view draws, on the device: the surface's mesh, the walls of the block under it, and the points.
import type { Engine, GpuMesh, Interval, JobOptions } from 'webgpu-splines';
import { spaced, within } from '../../shared/numbers.js';
import { divide, type Scene, samplesAcross } from '../scene.js';
import type { Vector } from '../view/view.js';

/** Vertices of four float32 numbers each. */
export interface Vertices {
  readonly buffer: GPUBuffer;
  readonly count: number;
}

export interface Model {
  readonly scene: Scene;
  readonly maxDistance: number | undefined;
  /** The centre of the domain, at the bottom of the colour scale. All positions are offsets from it. */
  readonly origin: Vector;
  readonly mesh: GpuMesh;
  /** A strip of x, y, z, and 1 at the foot of the wall or 0 at its top. */
  readonly walls: Vertices;
  /** The lowest z of the walls' top. */
  readonly lowestEdge: number;
  /** x, y, z, and the surface's z there. */
  readonly points: Vertices;
}

export async function buildModel(
  engine: Engine,
  device: GPUDevice,
  subject: Pick<Model, 'scene' | 'maxDistance'>,
  mostSegments: number,
  job: JobOptions,
): Promise<Model> {
  const { scene, maxDistance } = subject;
  const { domain } = scene.spline;
  const origin: Vector = [within(domain.x, 0.5), within(domain.y, 0.5), scene.heights[0]];
  const segments = divide(domain, samplesAcross(scene.spline, mostSegments));
  // The mesh is made on the GPU and stays there.
  const mesh = await engine.tessellate(scene.spline, {
    segments,
    origin,
    maxDistance,
    output: 'buffers',
    ...job,
  });
  const walls = wallVertices(scene, segments, origin);
  return {
    ...subject,
    origin,
    mesh,
    walls: upload(device, walls),
    lowestEdge: walls.reduce((lowest, value, i) => (i % 4 === 2 ? Math.min(lowest, value) : lowest), 0),
    points: upload(device, pointVertices(scene, origin)),
  };
}

export function destroyModel({ mesh, walls, points }: Model): void {
  for (const part of [mesh, walls.buffer, points.buffer]) part.destroy();
}

/** Once around the domain, through the mesh's own edge vertices. */
function wallVertices({ spline }: Scene, [nx, ny]: readonly number[], origin: Vector): Float32Array {
  const around = (side: Interval, count: number): number[][] => {
    const steps = [...spaced(side, count + 1)];
    return [steps, steps.toReversed()];
  };
  const [[east, west], [north, south]] = [around(spline.domain.x, nx), around(spline.domain.y, ny)];
  const x = [...east, ...north.map(() => west[0]), ...west, ...south.map(() => east[0])];
  const y = [...east.map(() => north[0]), ...north, ...west.map(() => south[0]), ...south];
  const { value: z } = spline.evaluate({ x, y });
  return Float32Array.from(
    x.flatMap((_, i) =>
      [0, 1].flatMap((foot) => [x[i] - origin[0], y[i] - origin[1], z[i] - origin[2], foot]),
    ),
  );
}

function pointVertices({ dataset, fitted }: Scene, origin: Vector): Float32Array {
  const { x, y, z } = dataset.sample;
  const vertices = new Float32Array(4 * x.length);
  for (let i = 0; i < x.length; i++) {
    vertices[4 * i] = x[i] - origin[0];
    vertices[4 * i + 1] = y[i] - origin[1];
    vertices[4 * i + 2] = z[i] - origin[2];
    vertices[4 * i + 3] = fitted[i] - origin[2];
  }
  return vertices;
}

function upload(device: GPUDevice, vertices: Float32Array): Vertices {
  const buffer = device.createBuffer({
    size: vertices.byteLength,
    usage: GPUBufferUsage.VERTEX,
    mappedAtCreation: true,
  });
  new Float32Array(buffer.getMappedRange()).set(vertices);
  buffer.unmap();
  return { buffer, count: vertices.length / 4 };
}
