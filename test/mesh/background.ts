// Draws terrain tiles that are in GPU buffers, and counts the pixels in which the background shows.
import { readCopy } from './on-device.js';
import { project } from './views.js';

const SHADER = `
  @group(0) @binding(0) var<storage> matrices: array<mat4x4f>;
  @vertex fn place(@builtin(instance_index) tile: u32, @location(0) position: vec3f) -> @builtin(position) vec4f {
    return matrices[tile] * vec4f(position, 1);
  }
  @fragment fn shade() -> @location(0) vec4f { return vec4f(1); }`;

/** Only front faces are drawn, so the underside hides no crack. The view's width must be a multiple of 256. */
export async function backgroundPixels(device, tiles, view, { skirts = true } = {}) {
  const { width, height } = view;
  const format = 'r8unorm';
  const module = device.createShaderModule({ code: SHADER });
  const pipeline = device.createRenderPipeline({
    layout: 'auto',
    vertex: {
      module,
      buffers: [{ arrayStride: 12, attributes: [{ shaderLocation: 0, offset: 0, format: 'float32x3' }] }],
    },
    fragment: { module, targets: [{ format }] },
    primitive: { cullMode: 'back' },
  });
  const numbers = Float32Array.from(
    tiles.flatMap(({ mesh }) => [...view.matrix.slice(0, 12), ...project(view, mesh.origin)]),
  );
  const matrices = device.createBuffer({
    size: numbers.byteLength,
    usage: GPUBufferUsage.STORAGE | GPUBufferUsage.COPY_DST,
  });
  device.queue.writeBuffer(matrices, 0, numbers);
  const usage = GPUTextureUsage.RENDER_ATTACHMENT | GPUTextureUsage.COPY_SRC;
  const texture = device.createTexture({ size: [width, height], format, usage });
  const bytes = await readCopy(device, width * height, (encoder, buffer) => {
    const pass = encoder.beginRenderPass({
      colorAttachments: [{ view: texture.createView(), loadOp: 'clear', storeOp: 'store' }],
    });
    pass.setPipeline(pipeline);
    pass.setBindGroup(
      0,
      device.createBindGroup({
        layout: pipeline.getBindGroupLayout(0),
        entries: [{ binding: 0, resource: { buffer: matrices } }],
      }),
    );
    for (const [number, { mesh, segments }] of tiles.entries()) {
      pass.setVertexBuffer(0, mesh.positions);
      pass.setIndexBuffer(mesh.parts[0].indices, 'uint32');
      pass.drawIndexed(skirts ? mesh.parts[0].indexCount : 6 * segments ** 2, 1, 0, 0, number);
    }
    pass.end();
    encoder.copyTextureToBuffer({ texture }, { buffer, bytesPerRow: width }, [width, height]);
  });
  for (const part of [matrices, texture]) part.destroy();
  return new Uint8Array(bytes).reduce((count, pixel) => count + +(pixel === 0), 0);
}
