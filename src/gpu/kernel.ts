import { commonDispatchWgsl } from '../generated/shaders.js';
import { roundUp } from './buffers.js';

/** A compute shader with the entry point `main`. Its label, constants and size identify its pipeline. */
export interface Kernel {
  readonly label: string;
  /** Sources to join. A function writes its source only if the pipeline has to be made. */
  readonly code: string | readonly (string | (() => string))[];
  /** The constant `WORKGROUP_SIZE`. Default: 64. */
  readonly workgroupSize?: number;
  /** Declared as `const`, so they may size arrays. */
  readonly constants?: Readonly<Record<string, number | boolean>>;
}

/** The values of a kernel's uniform structs, by field name. */
export type Params = Readonly<Record<string, number | ArrayLike<number>>>;

interface Field {
  readonly name: string;
  readonly type: 'u' | 'i' | 'f';
  readonly offset: number;
  readonly length: number;
}

/** A buffer that a kernel declares. Only uniform ones have fields. */
export interface Binding {
  readonly name: string;
  readonly binding: number;
  readonly type: GPUBufferBindingType;
  readonly fields: readonly Field[];
}

/** A kernel on one device. Its runs can be recorded at once, and submitted when it has compiled. */
export interface Pipeline {
  readonly label: string;
  readonly workgroupSize: number;
  readonly bindings: readonly Binding[];
  readonly layout: GPUBindGroupLayout;
  /** Resolves when there is `compiled`. */
  readonly ready: Promise<void>;
  compiled?: GPUComputePipeline;
}

/** The invocations of a workgroup, unless a kernel says otherwise. */
export const LANES: number = 64;

const COMPUTE_STAGE: number = 0x4;

/** What tells the pipelines of a device apart. */
export function pipelineKey({ label, workgroupSize, constants }: Kernel): string {
  return JSON.stringify([label, workgroupSize, constants]);
}

/** Starts to compile `kernel`, off the device's timeline. Faults in the source surface in the caller's error scope. */
export function compile(device: GPUDevice, kernel: Kernel): Pipeline {
  const { label, workgroupSize = LANES } = kernel;
  const constants = Object.entries({ WORKGROUP_SIZE: workgroupSize, ...kernel.constants });
  // WGSL needs no declaration before use, so additions go last and leave the line numbers alone.
  const code = [
    kernel.code,
    commonDispatchWgsl,
    constants.map(([name, value]) => `const ${name} = ${value};`),
  ]
    .flat()
    .map((source) => (typeof source === 'function' ? source() : source))
    .join('\n');
  const bindings = readBindings(code);
  const layout = device.createBindGroupLayout({
    label,
    entries: bindings.map(({ binding, type }) => ({ binding, visibility: COMPUTE_STAGE, buffer: { type } })),
  });
  const compiling = device.createComputePipelineAsync({
    label,
    layout: device.createPipelineLayout({ bindGroupLayouts: [layout] }),
    compute: { module: device.createShaderModule({ label, code }), entryPoint: 'main' },
  });
  const ready = compiling.then((compiled) => {
    pipeline.compiled = compiled;
  });
  const pipeline: Pipeline = { label, workgroupSize, bindings, layout, ready };
  return pipeline;
}

/** The buffers that `code` declares. Reading them from the source keeps host and shader from drifting apart. */
export function readBindings(code: string): Binding[] {
  const declarations = code.matchAll(/@binding\((\d+)\)\s*var<([^>]+)>\s*(\w+)\s*:\s*(\w+)/g);
  return Array.from(declarations, ([, index, space, name, struct]): Binding => {
    const binding = Number(index);
    if (space === 'uniform') return { name, binding, type: 'uniform', fields: readFields(code, struct) };
    return {
      name,
      binding,
      type: space.includes('read_write') ? 'storage' : 'read-only-storage',
      fields: [],
    };
  });
}

function readFields(code: string, struct: string): Field[] {
  const body = code.match(new RegExp(`struct ${struct}\\s*{([^}]*)}`))?.[1] ?? '';
  let end = 0;
  return Array.from(body.matchAll(/(\w+)\s*:\s*(\w+)/g), ([, name, typeName]): Field => {
    const match = typeName.match(/^(?:([uif])32|vec([234])([uif]))$/);
    if (!match) throw new TypeError(`${struct}.${name} must be a scalar or a vector such as vec2f`);
    const length = Number(match[2] ?? 1);
    const offset = roundUp(end, length === 3 ? 16 : 4 * length);
    end = offset + 4 * length;
    return { name, type: (match[1] ?? match[3]) as Field['type'], offset, length };
  });
}

/** The bytes of a uniform struct. */
export function packParams(label: string, fields: readonly Field[], params: Params): Uint8Array {
  const last = fields[fields.length - 1];
  const bytes = new ArrayBuffer(roundUp(last.offset + 4 * last.length, 16));
  const views = { u: new Uint32Array(bytes), i: new Int32Array(bytes), f: new Float32Array(bytes) };
  for (const { name, type, offset, length } of fields) {
    const value = params[name];
    const values = typeof value === 'number' ? [value] : value;
    if (values?.length !== length) throw new TypeError(`${label} needs ${length} number(s) for ${name}`);
    views[type].set(values, offset / 4);
  }
  return new Uint8Array(bytes);
}
