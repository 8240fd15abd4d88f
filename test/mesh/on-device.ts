// Looks at meshes in GPU buffers.

export async function readCopy(device, size, record) {
  const staging = device.createBuffer({ size, usage: GPUBufferUsage.MAP_READ | GPUBufferUsage.COPY_DST });
  const encoder = device.createCommandEncoder();
  record(encoder, staging);
  device.queue.submit([encoder.finish()]);
  await staging.mapAsync(GPUMapMode.READ);
  const bytes = staging.getMappedRange().slice(0);
  staging.destroy();
  return bytes;
}

export function readBuffer(device, buffer, offset = 0, size = buffer.size - offset) {
  return readCopy(device, size, (encoder, staging) =>
    encoder.copyBufferToBuffer(buffer, offset, staging, 0, size),
  );
}

const SHADER = `
  struct Vertex { @builtin(position) place: vec4f, @location(0) normal: vec3f }
  @vertex fn place(@location(1) normal: vec3f, @location(2) uv: vec2f) -> Vertex {
    return Vertex(vec4f(2 * uv - 1, 0, 1), normal);
  }
  @fragment fn shade(vertex: Vertex) -> @location(0) vec4f { return vec4f(vertex.normal / 2 + 0.5, 1); }`;

/** Draws the front faces from above, with normals for colours. Returns red, green and blue, south row first. */
export async function renderNormals(device, mesh, size) {
  const format = 'rgba8unorm';
  const module = device.createShaderModule({ code: SHADER });
  const pipeline = device.createRenderPipeline({
    layout: 'auto',
    vertex: { module, buffers: mesh.layout },
    fragment: { module, targets: [{ format }] },
    primitive: { cullMode: 'back' },
  });
  const usage = GPUTextureUsage.RENDER_ATTACHMENT | GPUTextureUsage.COPY_SRC;
  const texture = device.createTexture({ size: [size, size], format, usage });
  const bytes = await readCopy(device, 4 * size * size, (encoder, buffer) => {
    const pass = encoder.beginRenderPass({
      colorAttachments: [{ view: texture.createView(), loadOp: 'clear', storeOp: 'store' }],
    });
    pass.setPipeline(pipeline);
    mesh.draw(pass);
    pass.end();
    encoder.copyTextureToBuffer({ texture }, { buffer, bytesPerRow: 4 * size }, [size, size]);
  });
  const rows = Array.from({ length: size }, (_, row) =>
    Array.from(new Uint8Array(bytes, 4 * size * row, 4 * size)),
  );
  return rows.reverse().flatMap((row) => row.filter((_, at) => at % 4 < 3));
}
