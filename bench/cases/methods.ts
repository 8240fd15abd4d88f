// The table of docs/methods.md: each method's error and time on smooth, noisy and survey data.
// Usage: npm run bench -- methods DATA_FOLDER
import { fitScattered, type ScatteredOptions } from 'webgpu-splines';
import { UNIT_SQUARE } from '../../test/local/support.js';
import { splitSurvey } from '../../test/support/hold-out.js';
import { rmsDifference } from '../../test/support/measures.js';
import { randomPoints } from '../../test/support/points.js';
import { readSurvey } from '../../test/support/surveys.js';

const [folder] = process.argv.slice(2);
if (!folder) throw new Error('give the folder that holds surveys/');

const frankeWith = (noise: number): ReturnType<typeof splitSurvey> => ({
  domain: UNIT_SQUARE,
  training: randomPoints(100_000, { noise }),
  test: randomPoints(20_000, { seed: 2 }),
});

const DATA: Record<string, ReturnType<typeof splitSurvey>> = {
  Smooth: frankeWith(0),
  Noisy: frankeWith(0.01),
  LiDAR: splitSurvey(readSurvey(folder, 'valley'), 'points'),
  'Ship tracks': splitSurvey(readSurvey(folder, 'baja'), 'points'),
};

const SETTINGS: ScatteredOptions[] = [
  { method: 'multilevel' },
  { method: 'polynomial' },
  { method: 'polynomial', degree: 3 },
  { method: 'polynomial', degree: 3, minSingularValue: 0.03, averaged: true },
  { method: 'polynomial', degree: 6, minSingularValue: 0.001, smoothness: 2, supersmooth: true },
  { method: 'hybrid' },
  { method: 'hybrid', degree: 0 },
  { method: 'rbf' },
  { method: 'rbf', rbfScale: 0.4, rbfSeparation: 16, rbfInterpolate: false },
];

/** The RMS error at the test points, and the processor time. A short fit is repeated, to leave out compiling. */
function measure(
  { domain, training, test }: ReturnType<typeof splitSurvey>,
  options: ScatteredOptions,
): string {
  let [error, seconds] = [0, Infinity];
  for (let run = 0; run < 1 || (run < 3 && seconds < 1.5); run++) {
    const start = process.cpuUsage();
    const { spline } = fitScattered(training, { ...options, domain });
    const { user, system } = process.cpuUsage(start);
    seconds = Math.min(seconds, (user + system) / 1e6);
    error = rmsDifference(spline.evaluate(test).value, test.z);
  }
  return `${error < 0.01 ? error.toExponential(1) : error.toPrecision(3)} in ${seconds.toFixed(2)} s`;
}

console.log(`| Method | Other options | ${Object.keys(DATA).join(' | ')} |`);
console.log(`| --- | --- |${' --- |'.repeat(Object.keys(DATA).length)}`);
for (const options of SETTINGS) {
  const [[, method], ...others] = Object.entries(options);
  const label = others.map(([name, value]) => `\`${name}: ${value}\``).join(', ');
  console.log(
    `| ${[method, label, ...Object.values(DATA).map((data) => measure(data, options))].join(' | ')} |`,
  );
}
