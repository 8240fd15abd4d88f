import type * as Fs from 'node:fs';
import { SplineError } from '../core/errors.js';
import { importInNode } from '../cpu/protocol.js';
import { GpuContext } from '../gpu/context.js';
import type { GpuAccess } from './runner.js';

/** What the drivers of Mesa, NVIDIA, WSL, Arm and Qualcomm put in /dev. */
const LINUX_GPU_DEVICES: readonly string[] = ['dri', 'nvidiactl', 'dxg', 'mali0', 'kgsl-3d0'];

/** Dawn's instance for Node. It is held for good, since collecting it pulls the devices down with it. */
let nodeGpu: Promise<GPU | undefined> | undefined;

/** WebGPU from the optional package `webgpu`. */
function loadNodeGpu(): Promise<GPU | undefined> {
  return importInNode<{ create(flags: string[]): GPU }>('webgpu')
    .then(({ create }) => create([]))
    .catch(() => undefined);
}

/** Asking Dawn takes time, and makes it print warnings on a machine without a driver. */
async function mayHaveHardware(): Promise<boolean> {
  if (process.platform !== 'linux') return true;
  const { existsSync } = await importInNode<typeof Fs>('node:fs');
  return LINUX_GPU_DEVICES.some((name) => existsSync(`/dev/${name}`));
}

async function findGpu(hardwareOnly: boolean): Promise<GPU | undefined> {
  if (globalThis.navigator?.gpu) return navigator.gpu;
  if (!globalThis.process?.versions?.node) return undefined;
  if (hardwareOnly && !(await mayHaveHardware())) return undefined;
  nodeGpu ??= loadNodeGpu();
  return nodeGpu;
}

/** Whether an adapter emulates a GPU on the CPU. Not all of them admit to being a fallback. */
function isSoftware(adapter: GPUAdapter): boolean {
  const { isFallbackAdapter, vendor, architecture, device, description } = adapter.info ?? {};
  const names = [vendor, architecture, device, description].join(' ');
  return isFallbackAdapter || /swiftshader|llvmpipe|lavapipe|software|basic render|\bwarp\b/i.test(names);
}

async function requestDevice(hardwareOnly: boolean): Promise<GPUDevice> {
  const gpu = await findGpu(hardwareOnly);
  if (!gpu) {
    throw new Error(
      'WebGPU is missing; a page needs HTTPS or localhost, and Node needs the package "webgpu"',
    );
  }
  const adapter = await gpu.requestAdapter({ powerPreference: 'high-performance' });
  if (!adapter || (hardwareOnly && isSoftware(adapter))) throw new Error('WebGPU offers no adapter');
  const { maxBufferSize, maxStorageBufferBindingSize } = adapter.limits;
  return adapter.requestDevice({
    label: 'webgpu-splines',
    // Only `engine.measure` uses it.
    requiredFeatures: adapter.features.has('timestamp-query') ? ['timestamp-query'] : [],
    requiredLimits: { maxBufferSize, maxStorageBufferBindingSize },
  });
}

/** A device of the engine's own: any for `'gpu'`, and for `'auto'` a hardware one or none. */
export async function openGpu(backend: 'auto' | 'gpu'): Promise<GpuAccess | undefined> {
  const fallback = backend === 'auto';
  try {
    const device = await requestDevice(fallback);
    const [context, destroy] = [new GpuContext(device), device.destroy.bind(device)];
    // `device.lost` comes later than a small job on the CPU ends, and `engine.backend` should be right by then.
    device.destroy = (): undefined => {
      context.markLost('it was destroyed');
      destroy();
    };
    return { context, fallback, selective: fallback, release: destroy };
  } catch (cause) {
    if (fallback) return undefined;
    const message = `backend is "gpu", but ${(cause as Error).message}`;
    throw new SplineError('gpu-unavailable', message, { cause });
  }
}

/** The caller's device, which stays the caller's. */
export function borrowGpu(device: GPUDevice): GpuAccess {
  return { context: new GpuContext(device), fallback: false, release(): void {} };
}
