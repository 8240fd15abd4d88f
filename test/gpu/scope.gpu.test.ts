import { describe, expect, it } from 'vitest';
import { Job } from '../../src/core/job.js';
import { GpuContext } from '../../src/gpu/context.js';
import { GpuScope } from '../../src/gpu/scope.js';
import { ownDevice, SMALL_LIMITS, withGpu } from '../support/gpu.js';
import { watchDevice } from '../support/watch-device.js';

const AFFINE = {
  label: 'affine',
  code: `
    struct Params { count: u32, line: vec2f, shift: vec3i }
    @group(0) @binding(0) var<uniform> params: Params;
    @group(0) @binding(1) var<storage, read> input: array<f32>;
    @group(0) @binding(2) var<storage, read_write> sums: array<f32>;
    @compute @workgroup_size(WORKGROUP_SIZE)
    fn main(at: Invocation) {
      let i = itemIndex(at);
      if (i >= params.count) { return; }
      sums[i] += params.line.x * input[i] + params.line.y + f32(params.shift.z);
    }`,
};
const BROKEN = { label: 'broken', code: '@compute @workgroup_size(1) fn main() { missing(); }' };

const ramp = (count) => Float32Array.from({ length: count }, (_, i) => i);

function addAffine(gpu, input, sums) {
  const count = input.size / 4;
  gpu.dispatch(AFFINE, count, { input, sums }, { count, line: [2, 4], shift: [0, 0, -3] });
}

async function affine(gpu, input) {
  const sums = gpu.zeros(input.size);
  addAffine(gpu, input, sums);
  return new Float32Array(await gpu.read(sums));
}

async function watched(limits = {}) {
  const device = await ownDevice();
  const watch = watchDevice(device);
  const context = new GpuContext(device, limits);
  const run = (work, options = {}) => GpuScope.run(context, new Job(options), work);
  return { device, watch, context, run };
}

describe('a GPU scope', () => {
  it('visits every item once when a dispatch is folded', async () => {
    const result = await withGpu((gpu) => affine(gpu, gpu.upload(ramp(10_001))), SMALL_LIMITS);
    expect(result).toEqual(ramp(10_001).map((x) => 2 * x + 1));
  });

  it('keeps writes and reused buffers in order with recorded commands', async () => {
    const result = await withGpu(async (gpu) => {
      const sums = gpu.zeros(4);
      const input = gpu.upload(Float32Array.of(1));
      addAffine(gpu, input, sums);
      gpu.write(input, Float32Array.of(10));
      addAffine(gpu, input, sums);
      gpu.release(input);
      addAffine(gpu, gpu.upload(Float32Array.of(100)), sums);
      return new Float32Array(await gpu.read(sums))[0];
    });
    expect(result).toBe(3 + 21 + 201);
  });

  it('keeps that order while a kernel compiles, though the data of a write is reused', async () => {
    const { watch, run } = await watched();
    const result = await run(async (gpu) => {
      const [sums, data] = [gpu.zeros(4), Float32Array.of(1)];
      const input = gpu.scratch(4);
      for (const value of [1, 10, 100]) {
        gpu.write(input, data.fill(value));
        addAffine(gpu, input, sums);
      }
      expect(watch.counts).toMatchObject({ pipelines: 1, submissions: 0 });
      return new Float32Array(await gpu.read(sums))[0];
    });
    expect(result).toBe(3 + 21 + 201);
  });

  it('submits nothing for a job that was aborted while its kernel compiled', async () => {
    const { watch, run } = await watched();
    const controller = new AbortController();
    const work = (gpu) => affine(gpu, gpu.upload(ramp(2)));
    const aborted = run(work, { signal: controller.signal });
    controller.abort('enough');
    await expect(aborted).rejects.toBe('enough');
    expect(await run(work)).toEqual(Float32Array.of(1, 3));
    expect(watch.counts).toMatchObject({ pipelines: 1, submissions: 1 });
  });

  it('keeps several short submissions in flight, but not all', async () => {
    const { watch, run } = await watched();
    await run(async (gpu) => {
      const [input, sums] = [gpu.upload(ramp(1)), gpu.zeros(4)];
      for (let step = 0; step < 80; step++) {
        addAffine(gpu, input, sums);
        await gpu.pace();
      }
    });
    expect(watch.counts).toMatchObject({ submissions: 80, fences: 11 });
  });

  it('creates nothing on a repeated job, whose zeros are zeros again', async () => {
    const { watch, run } = await watched();
    const job = () => run((gpu) => affine(gpu, gpu.upload(ramp(1000))));
    const first = await job();
    const counts = await watch.during(async () => expect(await job()).toEqual(first));
    expect(counts).toMatchObject({ buffers: 0, pipelines: 0, submissions: 1, readbacks: 1 });
  });

  it('blames a fault on the job that caused it', async () => {
    const { run, context } = await watched();
    const broken = run(async (gpu) => gpu.dispatch(BROKEN, 1, {}));
    const sound = run((gpu) => affine(gpu, gpu.upload(ramp(2))));
    await expect(broken).rejects.toMatchObject({
      code: 'gpu-failure',
      message: expect.stringContaining('missing'),
    });
    expect(await sound).toEqual(Float32Array.of(1, 3));
    expect(context.pool.lent).toBe(0);
  });

  it('refuses a binding past the limit', async () => {
    const job = withGpu((gpu) => affine(gpu, gpu.upload(ramp(20_000))), SMALL_LIMITS);
    await expect(job).rejects.toMatchObject({ code: 'limit-exceeded' });
  });

  it.each(['buffers', 'uploads', 'pipelines', 'submissions', 'readbacks'])(
    'rejects and frees everything when the device is lost at its %s',
    async (moment) => {
      const { device, watch, run } = await watched();
      watch.onCall = (name) => name === moment && device.destroy();
      const job = run((gpu) => affine(gpu, gpu.upload(ramp(100))));
      await expect(job).rejects.toMatchObject({ code: 'device-lost' });
      expect(watch.live.size).toBe(0);
    },
  );

  it('notices a lost device without reading anything back', async () => {
    const { device, run } = await watched();
    const job = run(async (gpu) => {
      addAffine(gpu, gpu.upload(ramp(4)), gpu.zeros(16));
      device.destroy();
    });
    await expect(job).rejects.toMatchObject({ code: 'device-lost' });
  });

  it('frees its buffers when aborted during a readback', async () => {
    const { watch, context, run } = await watched();
    const controller = new AbortController();
    watch.onCall = (name) => name === 'readbacks' && controller.abort('enough');
    const work = (gpu) => affine(gpu, gpu.upload(ramp(2)));
    await expect(run(work, { signal: controller.signal })).rejects.toBe('enough');
    expect(context.pool.lent).toBe(0);
    expect(await run(work)).toEqual(Float32Array.of(1, 3));
  });

  it('keeps the most recently used residents within the budget', async () => {
    const { run } = await watched({ cacheBytes: 2 * 4096 });
    const owners = { a: {}, b: {}, c: {} };
    let uploaded = '';
    for (const name of 'abacab') {
      const data = () => {
        uploaded += name;
        return ramp(1024).fill(name.charCodeAt(0));
      };
      const result = await run((gpu) => affine(gpu, gpu.resident(owners[name], 'data', data)));
      expect(result[1023]).toBe(2 * name.charCodeAt(0) + 1);
    }
    expect(uploaded).toBe('abcb');
  });
});
