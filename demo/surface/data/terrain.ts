// A fractal coast, sampled at random: mountains, a sea, and between them plains with drainage ditches.
import type { JobOptions } from 'webgpu-splines';
import type { PointArrays } from 'webgpu-splines/io';
import { hash, seededRandom } from '../../shared/numbers.js';
import { giveWay } from '../task.js';

/** Lengths in metres. */
const [WIDTH, DEPTH, RELIEF, NOISE]: number[] = [12_000, 9_000, 1_100, 0.05];
/** The spacing of the largest mountains. */
const WAVELENGTH: number = 3_600;
const OCTAVES: number = 10;
/** Where the plains begin and end, on the scale of `ridges`, and how high they rise. */
const [SHORE, FOOTHILLS, PLAINS]: number[] = [0.42, 0.62, 30];
/** The spacing of the ditches each way, and their half width and depth. */
const [FIELD_X, FIELD_Y, BANK, DITCH]: number[] = [170, 110, 4, 1.6];
const CHUNK: number = 2 ** 14;

/** The side of a periodic lattice of random heights in [−1, 1]. A power of two. */
const SIDE: number = 64;
const LATTICE: Float64Array = new Float64Array(SIDE * SIDE).map((_, i) => 2 * hash(i + 7_000) - 1);

export async function* terrainChunks(count: number, job: JobOptions = {}): AsyncGenerator<PointArrays> {
  const random = seededRandom(2);
  for (let done = 0; done < count; done += CHUNK) {
    const [x, y, z] = [0, 1, 2].map(() => new Float64Array(Math.min(CHUNK, count - done)));
    for (let i = 0; i < x.length; i++) {
      x[i] = WIDTH * random();
      y[i] = DEPTH * random();
      // Uniform noise over a width of √12 has a standard deviation of 1.
      z[i] = height(x[i], y[i]) + NOISE * Math.sqrt(12) * (random() - 0.5);
    }
    yield { x, y, z };
    job.onProgress?.({ stage: 'generate', fraction: (done + x.length) / count });
    await giveWay(job.signal);
  }
}

function height(x: number, y: number): number {
  const rise = ridges(x / WAVELENGTH, y / WAVELENGTH) + 0.5 * (y / DEPTH - 0.75) + 0.15 * (x / WIDTH);
  const inland = (rise - SHORE) / (FOOTHILLS - SHORE);
  const ground = PLAINS * inland + RELIEF * ramp(rise - FOOTHILLS) - 0.2 * RELIEF * ramp(SHORE - rise);
  if (inland <= 0 || inland >= 1) return ground;
  const bend = 60 * noise(x / 700, y / 700);
  const toDitch = Math.min(
    toMultiple(0.8 * x + 0.6 * y + bend, FIELD_X),
    toMultiple(0.8 * y - 0.6 * x + bend, FIELD_Y),
  );
  const fading = Math.min(1, 8 * inland * (1 - inland));
  return ground - fading * DITCH * ease(Math.max(0, 1 - toDitch / BANK));
}

/** max(t, 0), with the corner rounded. */
function ramp(t: number): number {
  return t <= 0 ? 0 : (t * t) / (t + 0.08);
}

function toMultiple(value: number, step: number): number {
  return Math.abs(value - step * Math.round(value / step));
}

/** Octaves of ridged noise. Each is damped where the one before lies low, so that valleys stay smooth. */
function ridges(x: number, y: number): number {
  let sum = 0;
  let amplitude = 1;
  let damping = 1;
  let u = x + 3.3;
  let v = y + 5.1;
  for (let octave = 0; octave < OCTAVES; octave++) {
    const ridge = (1 - Math.sqrt(noise(u, v) ** 2 + 0.001)) ** 2;
    sum += amplitude * damping * ridge;
    damping = Math.min(1, 1.8 * ridge * damping + 0.1);
    amplitude *= 0.45;
    // Doubles the frequency and turns the lattice, to hide its axes.
    const turned = 1.6 * u - 1.2 * v;
    v = 1.2 * u + 1.6 * v;
    u = turned;
  }
  return sum;
}

/** The lattice, smoothly interpolated. */
function noise(x: number, y: number): number {
  const i = Math.floor(x);
  const j = Math.floor(y);
  const s = ease(x - i);
  const south = node(i, j) + s * (node(i + 1, j) - node(i, j));
  const north = node(i, j + 1) + s * (node(i + 1, j + 1) - node(i, j + 1));
  return south + ease(y - j) * (north - south);
}

function node(i: number, j: number): number {
  return LATTICE[(j & (SIDE - 1)) * SIDE + (i & (SIDE - 1))];
}

function ease(t: number): number {
  return t * t * (3 - 2 * t);
}
