import { withGpu } from './gpu.js';

/** A buffer with a copy of `data`. */
export function storage(device, data, usage = GPUBufferUsage.COPY_SRC) {
  const buffer = device.createBuffer({
    size: data.byteLength,
    usage: usage | GPUBufferUsage.STORAGE | GPUBufferUsage.COPY_DST,
  });
  device.queue.writeBuffer(buffer, 0, data);
  return buffer;
}

/** The fields that a call wrote into a buffer of the shared device. */
export async function fieldsIn(buffer, { count, fields }) {
  const stored = new Float32Array(await withGpu((gpu) => gpu.read({ buffer, offset: 0, size: buffer.size })));
  const field = (k) => Float64Array.from({ length: count }, (_, i) => stored[i * fields.length + k]);
  return Object.fromEntries(fields.map((name, k) => [name, field(k)]));
}
