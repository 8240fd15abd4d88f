import { BINDING_ALIGNMENT, roundUp, type Span } from './buffers.js';
import { type Params, type Pipeline, packParams } from './kernel.js';

type Command = (encoder: GPUCommandEncoder, uniforms: GPUBuffer) => void;

/** The commands of one submission. Their parameters share one uniform buffer, written once. */
export class Commands {
  /** Every buffer that a command reads or writes. */
  readonly touched: Set<GPUBuffer> = new Set();
  readonly #device: GPUDevice;
  readonly #commands: Command[] = [];
  readonly #params: { offset: number; bytes: Uint8Array }[] = [];
  #uniformBytes: number = 0;

  constructor(device: GPUDevice) {
    this.#device = device;
  }

  get empty(): boolean {
    return this.#commands.length === 0;
  }

  get uniformBytes(): number {
    return this.#uniformBytes;
  }

  clear({ buffer, offset, size }: Span): void {
    this.touched.add(buffer);
    this.#commands.push((encoder) => encoder.clearBuffer(buffer, offset, size));
  }

  copy(from: Span, to: Span): void {
    this.touched.add(from.buffer).add(to.buffer);
    this.#commands.push((encoder) =>
      encoder.copyBufferToBuffer(from.buffer, from.offset, to.buffer, to.offset, from.size),
    );
  }

  dispatch(
    { label, bindings, layout, pipeline }: Pipeline,
    [columns, rows]: readonly [number, number],
    buffers: Readonly<Record<string, Span>>,
    paramsOf: (uniform: string) => Params,
  ): void {
    const ranges = bindings.map(({ name, type, fields }): Partial<Span> => {
      if (type === 'uniform') return this.#addParams(packParams(label, fields, paramsOf(name)));
      if (!buffers[name]) throw new TypeError(`${label} needs the buffer ${name}`);
      this.touched.add(buffers[name].buffer);
      return buffers[name];
    });
    this.#commands.push((encoder, uniforms) => {
      const entries = bindings.map(({ binding }, i) => ({
        binding,
        resource: { buffer: uniforms, ...ranges[i] },
      }));
      const pass = encoder.beginComputePass({ label });
      pass.setPipeline(pipeline);
      pass.setBindGroup(0, this.#device.createBindGroup({ label, layout, entries }));
      pass.dispatchWorkgroups(columns, rows);
      pass.end();
    });
  }

  /** `uniforms` must hold `uniformBytes`. */
  submit(uniforms: GPUBuffer): void {
    const { queue } = this.#device;
    if (this.#uniformBytes > 0) {
      const all = new Uint8Array(this.#uniformBytes);
      for (const { offset, bytes } of this.#params) all.set(bytes, offset);
      queue.writeBuffer(uniforms, 0, all);
    }
    const encoder = this.#device.createCommandEncoder({ label: 'webgpu-splines' });
    for (const command of this.#commands) command(encoder, uniforms);
    queue.submit([encoder.finish()]);
  }

  #addParams(bytes: Uint8Array): { offset: number; size: number } {
    const offset = this.#uniformBytes;
    this.#params.push({ offset, bytes });
    this.#uniformBytes += roundUp(bytes.length, BINDING_ALIGNMENT);
    return { offset, size: bytes.length };
  }
}
