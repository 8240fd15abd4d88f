import assert from 'node:assert/strict';
import {
  type Domain,
  type JobOptions,
  type Progress,
  SplineError,
  type SplineErrorCode,
} from 'webgpu-splines';

export const CODES: readonly SplineErrorCode[] = [
  'invalid-argument',
  'invalid-option',
  'conflicting-options',
  'length-mismatch',
  'not-finite',
  'invalid-weight',
  'too-few-points',
  'degenerate-domain',
  'outside-domain',
  'limit-exceeded',
  'duplicate-coordinate',
  'unordered-axis',
  'invalid-knots',
  'knots-lack-data',
  'numerical-failure',
  'source-changed',
  'gpu-unavailable',
  'gpu-failure',
  'device-lost',
  'worker-failure',
  'engine-destroyed',
  'unreadable-input',
  'unwritable-output',
  'unsupported-format',
  'unsupported-version',
  'corrupt-file',
  'ambiguous-input',
];

/** However a fit is tuned, it comes this close to the plane. */
export const ROUGHLY = 0.05;
export const plane = (x: number, y: number): number => 5 + 2 * x + 3 * y;
export const UNIT: Domain = { x: [0, 1], y: [0, 1] };

const x = Float64Array.from({ length: 400 }, (_, i) => (i * 0.7548776662466927) % 1);
const y = Float64Array.from({ length: 400 }, (_, i) => (i * 0.5698402909980532) % 1);
export const POINTS = { x, y, z: x.map((_, i) => plane(x[i], y[i])) };

export function near(
  actual: number | ArrayLike<number>,
  expected: number | ArrayLike<number>,
  tolerance = 1e-9,
): void {
  const [got, wanted] = [actual, expected].map((each) =>
    typeof each === 'number' ? [each] : Array.from(each),
  );
  const agree =
    got.length === wanted.length && got.every((each, i) => Math.abs(each - wanted[i]) <= tolerance);
  assert.ok(agree, `expected ${wanted}, but got ${got}`);
}

export function hasCode(code: SplineErrorCode): (error: unknown) => boolean {
  return (error) => error instanceof SplineError && error.name === 'SplineError' && error.code === code;
}

export function areTexts(texts: readonly string[]): void {
  assert.ok(Array.isArray(texts) && texts.every((text) => typeof text === 'string'));
}

export const JOB: JobOptions = {
  signal: new AbortController().signal,
  onProgress({ stage, fraction }: Progress): void {
    assert.ok(stage.length > 0 && fraction >= 0 && fraction <= 1);
  },
};

/** LAS 1.2 in EPSG:2154: `POINTS` as ground, and three points of class 5 above them. */
export function lasFile(): Uint8Array<ArrayBuffer> {
  const keys = Buffer.from(Uint16Array.of(1, 1, 0, 2, 1024, 0, 1, 1, 3072, 0, 1, 2154).buffer);
  const [start, count] = [227 + 54 + keys.length, x.length + 3];
  const file = Buffer.alloc(start + 20 * count);
  file.write('LASF');
  file.set([1, 2], 24);
  file.writeUInt16LE(227, 94);
  file.writeUInt32LE(start, 96);
  file.writeUInt32LE(1, 100);
  file.writeUInt16LE(20, 105);
  file.writeUInt32LE(count, 107);
  for (const [i, value] of [1e-6, 1e-6, 1e-6, 0, 0, 0, 1, 0, 1, 0, 50, 5].entries())
    file.writeDoubleLE(value, 131 + 8 * i);
  file.write('LASF_Projection', 229);
  file.writeUInt16LE(34735, 245);
  file.writeUInt16LE(keys.length, 247);
  file.set(keys, 281);
  for (let i = 0; i < count; i++) {
    const point = i < x.length ? [x[i], y[i], POINTS.z[i]] : [0.5, 0.5, 50];
    for (const [axis, value] of point.entries())
      file.writeInt32LE(Math.round(value * 1e6), start + 20 * i + 4 * axis);
    file.set([0b1001, i < x.length ? 2 : 5], start + 20 * i + 14);
  }
  return new Uint8Array(file);
}

/** `POINTS` and one row without a height, in a form that needs every option for text. */
export function awkwardText(): string {
  const rows = Array.from(x, (_, i) => `${i};${POINTS.z[i]};${x[i]};${y[i]}`.replaceAll('.', ','));
  return ['1 2 3', 'id;h;e;n', ...rows, '400;-77;0,5;0,5', ''].join('\n');
}

export function startOf(bytes: Uint8Array, length: number): string {
  return Buffer.from(bytes.subarray(0, length)).toString('latin1');
}
