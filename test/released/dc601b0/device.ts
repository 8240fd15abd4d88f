// Needs the package `webgpu` and an adapter. A software one will do.
import assert from 'node:assert/strict';
import {
  type BufferPoints,
  type BufferTarget,
  type BufferValues,
  createEngine,
  type GpuMesh,
  type PatchBufferPoints,
  type PatchBufferTarget,
} from 'webgpu-splines';
import { checkCalls, LINE } from './engine.js';
import { JOB, near } from './support.js';
import { GRID, ON_GRID, PATCHES, SURFACE } from './surfaces.js';

const [MAP_READ, COPY_SRC, COPY_DST, STORAGE] = [1, 4, 8, 128];

export async function checkDevice(): Promise<void> {
  const owner = await createEngine({ backend: 'gpu' });
  const device: GPUDevice | undefined = owner.device;
  assert.ok(device);
  const engine = await createEngine({ device });
  await checkCalls(engine, 'gpu');

  const bufferOf = (data: ArrayBufferView<ArrayBuffer>): GPUBuffer => {
    const buffer = device.createBuffer({ size: data.byteLength, usage: STORAGE | COPY_SRC | COPY_DST });
    device.queue.writeBuffer(buffer, 0, data);
    return buffer;
  };
  const into = bufferOf(new Float32Array(16));
  const written = async (length: number): Promise<number[]> => {
    const copy = device.createBuffer({ size: into.size, usage: MAP_READ | COPY_DST });
    const encoder = device.createCommandEncoder();
    encoder.copyBufferToBuffer(into, 0, copy, 0, into.size);
    device.queue.submit([encoder.finish()]);
    await copy.mapAsync(MAP_READ);
    return Array.from(new Float32Array(copy.getMappedRange(), 0, length));
  };

  const target: BufferTarget = { into, valueOrigin: 5 };
  const [quarter, half] = [0.25, 0.5].map((value) => bufferOf(Float32Array.of(value)));
  const points: BufferPoints = { x: quarter, y: quarter, count: 1, format: 'float32', origin: [0.25, 0.25] };
  const values: BufferValues = await engine.evaluate(SURFACE, points, { ...target, derivatives: 1, ...JOB });
  assert.deepEqual([values.count, values.fields], [1, ['value', 'dx', 'dy']]);
  near(await written(3), [2.5, 2, 3], 1e-4);
  await engine.evaluate(LINE, { x: bufferOf(Float64Array.of(0.5)), format: 'float64' }, target);
  near(await written(1), 1, 1e-4);
  await engine.evaluateGrid(SURFACE, GRID, { into });
  near(await written(4), ON_GRID, 1e-4);
  const onPatches: PatchBufferPoints = { patch: bufferOf(Uint32Array.of(0)), u: quarter, v: half, count: 1 };
  const patchTarget: PatchBufferTarget = { into, valueOrigin: [0, 0, 1] };
  await engine.evaluate(PATCHES, onPatches, patchTarget);
  near(await written(3), [0.25, 0.5, -1], 1e-4);

  const meshes: GpuMesh[] = [
    await engine.tessellate(SURFACE, { segments: 2, output: 'buffers' }),
    await engine.tessellate(PATCHES, { segments: 2, output: 'buffers' }),
  ];
  for (const mesh of meshes) {
    const layout: GPUVertexBufferLayout[] = mesh.layout;
    const buffers: GPUBuffer[] = [mesh.positions, mesh.normals, mesh.uvs];
    assert.ok(buffers.every(({ size }, i) => size >= mesh.vertexCount * layout[i].arrayStride));
    assert.ok(mesh.parts.every(({ indices, indexCount }) => indices.size >= 4 * indexCount));
    let drawn = 0;
    const pass = {
      setVertexBuffer() {},
      setIndexBuffer() {},
      drawIndexed: (count: number) => (drawn += count),
    };
    mesh.draw(pass as unknown as GPURenderPassEncoder);
    assert.equal(drawn, 3 * mesh.triangleCount);
    mesh.destroy();
  }
  engine.destroy();
  owner.destroy();
}
