import { BINDING_ALIGNMENT, roundUp, type Span } from './buffers.js';
import { type Params, type Pipeline, packParams } from './kernel.js';
import type { Stopwatch } from './stopwatch.js';

type Command = (encoder: GPUCommandEncoder, uniforms: GPUBuffer, querySet?: GPUQuerySet) => void;

/** The commands of one submission. Their parameters share one uniform buffer, written once. */
export class Commands {
  /** Every buffer that a command reads or writes. */
  readonly touched: Set<GPUBuffer> = new Set();
  readonly #device: GPUDevice;
  readonly #commands: Command[] = [];
  readonly #params: { offset: number; bytes: Uint8Array }[] = [];
  /** One for each dispatch. */
  readonly #pipelines: Pipeline[] = [];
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

  /** What must resolve before `submit`, if anything. */
  compiling(): Promise<unknown> | undefined {
    const pending = this.#pipelines.filter(({ compiled }) => !compiled);
    return pending.length > 0 ? Promise.all(pending.map(({ ready }) => ready)) : undefined;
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
    pipeline: Pipeline,
    [columns, rows]: readonly [number, number],
    buffers: Readonly<Record<string, Span>>,
    paramsOf: (uniform: string) => Params,
  ): void {
    const { label, bindings, layout } = pipeline;
    const ranges = bindings.map(({ name, type, fields }): Partial<Span> => {
      if (type === 'uniform') return this.#addParams(packParams(label, fields, paramsOf(name)));
      if (!buffers[name]) throw new TypeError(`${label} needs the buffer ${name}`);
      this.touched.add(buffers[name].buffer);
      return buffers[name];
    });
    const place = this.#pipelines.push(pipeline);
    this.#commands.push((encoder, uniforms, querySet) => {
      const entries = bindings.map(({ binding }, i) => ({
        binding,
        resource: { buffer: uniforms, ...ranges[i] },
      }));
      const timestampWrites = querySet && stampsOf(querySet, place === 1, place === this.#pipelines.length);
      const pass = encoder.beginComputePass({ label, timestampWrites });
      pass.setPipeline(pipeline.compiled as GPUComputePipeline);
      pass.setBindGroup(0, this.#device.createBindGroup({ label, layout, entries }));
      pass.dispatchWorkgroups(columns, rows);
      pass.end();
    });
  }

  /** `uniforms` must hold `uniformBytes`. */
  submit(uniforms: GPUBuffer, stopwatch?: Stopwatch): void {
    const { queue } = this.#device;
    if (this.#uniformBytes > 0) {
      const all = new Uint8Array(this.#uniformBytes);
      for (const { offset, bytes } of this.#params) all.set(bytes, offset);
      queue.writeBuffer(uniforms, 0, all);
    }
    const encoder = this.#device.createCommandEncoder({ label: 'webgpu-splines' });
    for (const command of this.#commands) command(encoder, uniforms, stopwatch?.querySet);
    if (this.#pipelines.length > 0) stopwatch?.collect(encoder);
    queue.submit([encoder.finish()]);
  }

  #addParams(bytes: Uint8Array): { offset: number; size: number } {
    const offset = this.#uniformBytes;
    this.#params.push({ offset, bytes });
    this.#uniformBytes += roundUp(bytes.length, BINDING_ALIGNMENT);
    return { offset, size: bytes.length };
  }
}

/** The first pass of a submission stamps its beginning, and the last its end. */
function stampsOf(
  querySet: GPUQuerySet,
  first: boolean,
  last: boolean,
): GPUComputePassTimestampWrites | undefined {
  if (!first && !last) return undefined;
  return {
    querySet,
    ...(first && { beginningOfPassWriteIndex: 0 }),
    ...(last && { endOfPassWriteIndex: 1 }),
  };
}
