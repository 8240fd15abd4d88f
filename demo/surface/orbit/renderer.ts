import { colorTable, HEIGHT_COLORS, RESIDUAL_COLORS, SHADES } from '../view/colors.js';
import type { Model } from './model.js';
import code from './scene.wgsl?raw';

/** Each has a vertex and a fragment entry point of its name in scene.wgsl. */
type Part = 'shadow' | 'wall' | 'surface' | 'point';

/** The size of `Frame` in scene.wgsl. */
const FRAME_BYTES: number = 112;
const SAMPLES: number = 4;
const DEPTH: GPUTextureFormat = 'depth32float';
const OVER: GPUBlendComponent = { srcFactor: 'one', dstFactor: 'one-minus-src-alpha' };
const FOUR_FLOATS: GPUVertexBufferLayout = {
  arrayStride: 16,
  attributes: [{ shaderLocation: 0, offset: 0, format: 'float32x4' }],
};

/** Holds the pipelines and the render targets, and draws a model onto a canvas. */
export class Renderer {
  readonly #device: GPUDevice;
  readonly #context: GPUCanvasContext;
  readonly #format: GPUTextureFormat = navigator.gpu.getPreferredCanvasFormat();
  readonly #frame: GPUBuffer;
  readonly #layout: GPUBindGroupLayout;
  readonly #bindings: GPUBindGroup;
  #pipelines: Record<Part, GPURenderPipeline> | undefined;
  #targets: GPUTexture[] = [];

  constructor(device: GPUDevice, canvas: HTMLCanvasElement) {
    const context = canvas.getContext('webgpu');
    if (!context) throw new Error('the canvas has no WebGPU context');
    context.configure({ device, format: this.#format, alphaMode: 'premultiplied' });
    this.#device = device;
    this.#context = context;
    this.#frame = device.createBuffer({
      size: FRAME_BYTES,
      usage: GPUBufferUsage.UNIFORM | GPUBufferUsage.COPY_DST,
    });
    const visibility = GPUShaderStage.VERTEX | GPUShaderStage.FRAGMENT;
    this.#layout = device.createBindGroupLayout({
      entries: [
        { binding: 0, visibility, buffer: {} },
        { binding: 1, visibility, texture: {} },
      ],
    });
    this.#bindings = device.createBindGroup({
      layout: this.#layout,
      entries: [
        { binding: 0, resource: { buffer: this.#frame } },
        { binding: 1, resource: colorTexture(device).createView() },
      ],
    });
  }

  /** Resolves when the device has finished. `frame` holds the numbers of `Frame` in scene.wgsl. */
  async draw(model: Model, frame: readonly number[], withPoints: boolean): Promise<void> {
    const { queue } = this.#device;
    this.#pipelines ??= this.#createPipelines(model.mesh.layout);
    queue.writeBuffer(this.#frame, 0, Float32Array.from(frame));
    const encoder = this.#device.createCommandEncoder();
    const pass = encoder.beginRenderPass(this.#attachments());
    pass.setBindGroup(0, this.#bindings);
    // A masked surface has ragged edges, so it floats free of the block.
    if (model.maxDistance === undefined) {
      pass.setPipeline(this.#pipelines.shadow);
      pass.draw(4);
      pass.setPipeline(this.#pipelines.wall);
      pass.setVertexBuffer(0, model.walls.buffer);
      pass.draw(model.walls.count);
    }
    pass.setPipeline(this.#pipelines.surface);
    model.mesh.draw(pass);
    if (withPoints) {
      pass.setPipeline(this.#pipelines.point);
      pass.setVertexBuffer(0, model.points.buffer);
      pass.draw(4, model.points.count);
    }
    pass.end();
    queue.submit([encoder.finish()]);
    await queue.onSubmittedWorkDone();
  }

  #createPipelines(meshLayout: readonly GPUVertexBufferLayout[]): Record<Part, GPURenderPipeline> {
    const module = this.#device.createShaderModule({ label: 'scene.wgsl', code });
    const layout = this.#device.createPipelineLayout({ bindGroupLayouts: [this.#layout] });
    const pipeline = (part: Part, buffers: GPUVertexBufferLayout[], solid: boolean): GPURenderPipeline =>
      this.#device.createRenderPipeline({
        label: part,
        layout,
        vertex: { module, entryPoint: `${part}Vertex`, buffers },
        fragment: {
          module,
          entryPoint: `${part}Fragment`,
          targets: [{ format: this.#format, blend: solid ? undefined : { color: OVER, alpha: OVER } }],
        },
        primitive: { topology: part === 'surface' ? 'triangle-list' : 'triangle-strip' },
        depthStencil: { format: DEPTH, depthCompare: 'greater', depthWriteEnabled: solid },
        multisample: { count: SAMPLES },
      });
    return {
      shadow: pipeline('shadow', [], false),
      wall: pipeline('wall', [FOUR_FLOATS], true),
      surface: pipeline('surface', [...meshLayout], true),
      point: pipeline('point', [{ ...FOUR_FLOATS, stepMode: 'instance' }], false),
    };
  }

  #attachments(): GPURenderPassDescriptor {
    const screen = this.#context.getCurrentTexture();
    const { width, height } = screen;
    if (this.#targets[0]?.width !== width || this.#targets[0].height !== height) {
      for (const target of this.#targets) target.destroy();
      const shared = {
        size: [width, height],
        sampleCount: SAMPLES,
        usage: GPUTextureUsage.RENDER_ATTACHMENT,
      };
      this.#targets = [this.#format, DEPTH].map((format) =>
        this.#device.createTexture({ ...shared, format }),
      );
    }
    const [color, depth] = this.#targets.map((target) => target.createView());
    return {
      colorAttachments: [
        { view: color, resolveTarget: screen.createView(), loadOp: 'clear', storeOp: 'discard' },
      ],
      depthStencilAttachment: {
        view: depth,
        depthClearValue: 0,
        depthLoadOp: 'clear',
        depthStoreOp: 'discard',
      },
    };
  }
}

function colorTexture(device: GPUDevice): GPUTexture {
  const usage = GPUTextureUsage.TEXTURE_BINDING | GPUTextureUsage.COPY_DST;
  const texture = device.createTexture({ size: [SHADES, 2], format: 'rgba8unorm', usage });
  for (const [row, scale] of [HEIGHT_COLORS, RESIDUAL_COLORS].entries()) {
    device.queue.writeTexture({ texture, origin: [0, row] }, colorTable(scale), {}, [SHADES, 1]);
  }
  return texture;
}
