import { createEngine, type TerrainOptions, type TerrainTile, type TerrainView } from '../../dist/index.js';
import type { LongestTask } from '../../scripts/main-thread.js';
import { backgroundPixels } from '../../test/mesh/background.js';
import { pixelErrorOf, viewFrom } from '../../test/mesh/views.js';
import { loadSurvey } from '../../test/support/page-data.js';
import { seededRandom } from '../../test/support/random.js';
import { Mosaic } from '../mosaic.js';

declare function startTrace(): Promise<void>;
declare function stopTrace(): Promise<LongestTask>;

/** A part of the flight, and the view at its end. */
export interface Leg {
  readonly altitude: number;
  readonly tiles: number;
  readonly triangles: number;
  readonly mostMiB: number;
  readonly taskByClock: number;
  readonly taskByCpuTime: number;
  /** Pixels of background, on arrival and once settled. */
  readonly background: number;
  /** In pixels: as the terrain states it, and against the finest level at random points. */
  readonly stated: number;
  readonly error: number;
}

const [WIDTH, HEIGHT, FOCAL]: number[] = [1024, 768, 2.5];
const [LEGS, FRAMES]: number[] = [5, 40];
const LOWEST: number = 20;

export async function fly(survey: string, copies: number, options: TerrainOptions): Promise<Leg[]> {
  const engine = await createEngine();
  const { spline } = await engine.fitTiled(new Mosaic(await loadSurvey(survey), copies).source);
  console.log(`${copies} × ${copies} copies of ${survey}: ${spline.cells.join(' × ')} cells`);
  const heightsAt = async (points: { x: ArrayLike<number>; y: ArrayLike<number> }): Promise<Float64Array> =>
    (await engine.evaluate(spline, points)).value;

  // It starts straight down, with the survey's width filling the picture, and sinks and tilts towards a far spot.
  const [x, y] = [spline.domain.x, spline.domain.y].map(
    ([min, max]) =>
      (share: number) =>
        min + share * (max - min),
  );
  const highest = (0.46 * FOCAL * HEIGHT * (x(1) - x(0))) / WIDTH;
  const shares = Array.from({ length: LEGS * FRAMES + 1 }, (_, frame) => frame / (LEGS * FRAMES));
  const path = { x: shares.map((t) => x(0.5 - 0.13 * t * t)), y: shares.map((t) => y(0.5 - 0.09 * t * t)) };
  const ground = await heightsAt(path);
  const altitudeAt = (frame: number): number => highest * (LOWEST / highest) ** shares[frame];
  const viewAt = (frame: number): TerrainView => {
    const eye = [path.x[frame], path.y[frame], ground[frame] + altitudeAt(frame)];
    const [tilt, heading] = [1.1 * shares[frame], 2 * shares[frame]];
    const sight = [Math.sin(tilt) * Math.sin(heading), Math.sin(tilt) * Math.cos(heading), -Math.cos(tilt)];
    return viewFrom(
      eye,
      eye.map((at, axis) => at + sight[axis]),
      WIDTH,
      HEIGHT,
      FOCAL,
    );
  };

  let [bytes, most] = [0, 0];
  const terrain = await engine.terrain(spline, {
    ...options,
    onAdd(tile): void {
      bytes += bytesOf(tile);
      most = Math.max(most, bytes);
    },
    onRemove(tile): void {
      bytes -= bytesOf(tile);
    },
  });
  const device = await (await navigator.gpu.requestAdapter()).requestDevice();
  const legs: Leg[] = [];
  for (let last = 0; last < shares.length; last += FRAMES) {
    await startTrace();
    let onArrival: TerrainTile[] = [];
    for (let frame = Math.max(last - FRAMES, 0); frame <= last; frame++) {
      await new Promise(requestAnimationFrame);
      onArrival = terrain.update(viewAt(frame));
    }
    await terrain.settle();
    const view = viewAt(last);
    const tiles = terrain.update(view);
    const task = await stopTrace();
    legs.push({
      altitude: Math.round(altitudeAt(last)),
      tiles: tiles.length,
      triangles: tiles.reduce((sum, { mesh }) => sum + mesh.triangleCount, 0),
      mostMiB: Math.ceil((10 * most) / 2 ** 20) / 10,
      taskByClock: task.byClock,
      taskByCpuTime: task.byCpuTime,
      background: (await backgroundIn(device, onArrival, view)) + (await backgroundIn(device, tiles, view)),
      stated: Number(terrain.pixelError.toFixed(3)),
      error: Number((await pixelErrorOf(tiles, view, heightsAt, seededRandom(last), 500)).toFixed(3)),
    });
  }
  await spline.close();
  return legs;
}

function bytesOf({ mesh, heights, slopes }: TerrainTile): number {
  const arrays = [mesh.positions, mesh.normals, mesh.uvs, mesh.indices, heights, slopes];
  return arrays.reduce((sum, array) => sum + array.buffer.byteLength, 0);
}

async function backgroundIn(device: GPUDevice, tiles: TerrainTile[], view: TerrainView): Promise<number> {
  const buffers: GPUBuffer[] = [];
  const upload = (array: Float32Array | Uint32Array, usage: number): GPUBuffer => {
    const buffer = device.createBuffer({ size: array.byteLength, usage: usage | GPUBufferUsage.COPY_DST });
    device.queue.writeBuffer(buffer, 0, array);
    buffers.push(buffer);
    return buffer;
  };
  const onDevice = tiles.map(({ mesh: { origin, positions, indices } }) => ({
    mesh: {
      origin,
      positions: upload(positions, GPUBufferUsage.VERTEX),
      parts: [{ indices: upload(indices, GPUBufferUsage.INDEX), indexCount: indices.length }],
    },
  }));
  const count = await backgroundPixels(device, onDevice, view);
  for (const buffer of buffers) buffer.destroy();
  return count;
}
