// Runs every shader against the core on wgpu, the WebGPU of Deno and Firefox: npm run test:wgpu
import * as unrolled from '../../dist/generated/multilevel-wgsl.js';
import * as written from '../../dist/generated/shaders.js';
import { createEngine } from '../../dist/index.js';
import { CASES } from './cases.js';

const SHADERS = { ...written, ...unrolled };

/** Of the largest magnitude in each array, or of 1 if that is more. */
const TOLERANCE = 1e-4;

/** The set of the sources of the pipelines that `device` has run so far. */
function watchSources(device) {
  const [sources, run] = [new WeakMap(), new Set()];
  const after = (owner, name, note) => {
    const original = owner[name];
    owner[name] = function (argument) {
      const result = original.call(this, argument);
      return result instanceof Promise
        ? result.then((made) => note(argument, made) && made)
        : note(argument, result) && result;
    };
  };
  after(device, 'createShaderModule', ({ code }, module) => sources.set(module, code));
  for (const name of ['createComputePipeline', 'createComputePipelineAsync']) {
    after(device, name, ({ compute }, pipeline) => sources.set(pipeline, sources.get(compute.module)));
  }
  after(GPUComputePassEncoder.prototype, 'setPipeline', (pipeline) => run.add(sources.get(pipeline)));
  return run;
}

/** The largest relative difference between two results. Counts, indices and the places of NaN must be equal. */
function difference(actual, expected) {
  let [worst, compared] = [0, 0];
  for (const [name, wanted] of Object.entries(expected)) {
    const [a, b] = [actual[name], wanted].map((value) =>
      typeof value === 'number' ? [value] : Array.from(value),
    );
    const exact = typeof wanted === 'number' || wanted instanceof Uint32Array;
    const scale = Math.max(1, ...b.filter(Number.isFinite).map(Math.abs));
    if (a.length !== b.length) throw new Error(`${name} has ${a.length} values, not ${b.length}`);
    for (const [i, value] of b.entries()) {
      const error = Object.is(a[i], value) ? 0 : Math.abs(a[i] - value) / scale;
      if (!(error <= (exact ? 0 : TOLERANCE))) throw new Error(`${name}[${i}] is ${a[i]}, not ${value}`);
      worst = Math.max(worst, error);
      compared += Number(!exact && Number.isFinite(value));
    }
  }
  if (compared < 50) throw new Error(`only ${compared} numbers were compared`);
  return worst;
}

const adapter = await navigator.gpu.requestAdapter();
if (!adapter) throw new Error('wgpu has no adapter; on Debian, install mesa-vulkan-drivers');
const device = await adapter.requestDevice();
const sourcesRun = watchSources(device);
const [gpu, cpu] = [await createEngine({ device }), await createEngine({ backend: 'cpu', workers: 0 })];
console.log(`wgpu on ${adapter.info.description}`);

const failures = [];
for (const [name, call] of CASES) {
  try {
    console.log(
      `${difference(await call(gpu), await call(cpu))
        .toExponential(1)
        .padEnd(8)} ${name}`,
    );
  } catch (error) {
    failures.push(`${name}: ${error.message}`);
  }
}
for (const [name, shader] of Object.entries(SHADERS)) {
  if (![...sourcesRun].some((source) => source.includes(shader))) failures.push(`no case runs ${name}`);
}
console.log(
  failures.join('\n') ||
    `All ${CASES.length} cases agree, and ran all ${Object.keys(SHADERS).length} shaders.`,
);
Deno.exit(failures.length > 0 ? 1 : 0);
