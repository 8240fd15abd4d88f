import { createEngine, type Engine, SplineError } from 'webgpu-splines';

/** An engine for each choice of backend. */
export interface Engines {
  readonly auto: Engine;
  readonly cpu: Engine;
  /** Absent without WebGPU. */
  readonly gpu?: Engine;
  /** Whether `gpu` only emulates a GPU on the CPU. */
  readonly software: boolean;
}

/** `'auto'` takes only a hardware adapter, so one that it passes over and `'gpu'` accepts is software. */
export async function openEngines(): Promise<Engines> {
  const auto = await createEngine();
  if (auto.device) {
    const gpu = await createEngine({ device: auto.device });
    return { auto, gpu, cpu: await createEngine({ backend: 'cpu' }), software: false };
  }
  try {
    return { auto, gpu: await createEngine({ backend: 'gpu' }), cpu: auto, software: true };
  } catch (error) {
    if (!(error instanceof SplineError && error.code === 'gpu-unavailable')) throw error;
    return { auto, cpu: auto, software: false };
  }
}

export function describeAdapter({ gpu, software }: Engines): string {
  if (!gpu?.device) return 'No WebGPU: running on the CPU';
  const { vendor, architecture, description } = gpu.device.adapterInfo ?? {};
  const name = description || [vendor, architecture].filter(Boolean).join(' ') || 'unnamed';
  return software ? `WebGPU on a software adapter (${name})` : `WebGPU on ${name}`;
}
