import assert from 'node:assert/strict';
import {
  type Backend,
  type Cells,
  fitScattered,
  type HybridOptions,
  type MultilevelOptions,
  type PolynomialOptions,
  type RadialFunctionName,
  type RbfOptions,
  type Residuals,
  type ResolvedScatteredOptions,
  type ScatteredFit,
  type ScatteredOptions,
  type ScatteredPoints,
  type ScatteredReport,
  type StageReport,
  TriangularSpline,
} from 'webgpu-splines';
import { areTexts, hasCode, JOB, near, POINTS, ROUGHLY, UNIT } from './support.js';

const RADIAL_FUNCTIONS: readonly RadialFunctionName[] = [
  'gauss',
  'imq',
  'imq2',
  'imq3',
  'imq0_5',
  'wendland31',
  'wendland32',
  'wendland33',
  'buhmann3',
  'mq',
  'mq1.5',
  'polyharmonic1.5',
  'polyharmonic1.75',
  'mq2',
  'mq3',
  'tps',
  'polyharmonic3',
  'tps4',
  'polyharmonic5',
  'tps6',
  'polyharmonic7',
  'polyharmonic9',
];

const cells: Cells = [2, 3];
const shared = { cells, domain: UNIT, smoothness: 2, supersmooth: true } as const;
const disks = { averaged: true, minPoints: 30, maxPoints: 40 };
const degrees = { degree: 2, minSingularValue: 0.01 };
const radial = { rbf: 'imq', rbfScale: 2 } as const;

const multilevel: MultilevelOptions = { method: 'multilevel', ...shared, smoothing: 0.5, averaged: true };
const polynomial: PolynomialOptions = { method: 'polynomial', ...shared, ...disks, ...degrees };
const hybrid: HybridOptions = {
  method: 'hybrid',
  ...shared,
  ...disks,
  ...degrees,
  ...radial,
  hybridMinSingularValue: 1e-6,
};
const rbf: RbfOptions = {
  method: 'rbf',
  ...shared,
  ...disks,
  ...radial,
  rbfSeparation: 20,
  rbfInterpolate: false,
};
export const EVERY_OPTION: readonly ScatteredOptions[] = [multilevel, polynomial, hybrid, rbf];

export function checkReport(
  report: ScatteredReport,
  given: ScatteredOptions,
  backend: Backend = 'cpu',
): void {
  const options: ResolvedScatteredOptions = report.options;
  assert.deepEqual({ ...options, ...given }, { ...options });
  assert.deepEqual([report.backend, report.points], [backend, 400]);
  assert.deepEqual([report.cells, report.domain], [options.cells, options.domain]);
  const { rms, max, count }: Residuals = report.residuals;
  assert.ok(rms >= 0 && rms <= max && max < 0.1 && count > 0);
  areTexts(report.warnings);
  const stages: readonly StageReport[] = report.stages;
  assert.ok(stages.some((stage) => stage.backend === backend));
  assert.ok(stages.every(({ name, milliseconds }) => name.length > 0 && milliseconds >= 0));
  if (options.method === 'multilevel') {
    assert.ok(options.smoothing >= 0 && options.averaged);
  } else {
    const counts: (number | undefined)[] = [
      report.triangles,
      report.fallbacks,
      report.grown,
      report.thinned,
      report.degrees?.length,
    ];
    assert.ok(counts.every(Number.isInteger) && options.minPoints <= options.maxPoints);
  }
}

export function checkFit({ spline, report }: ScatteredFit, given: ScatteredOptions, backend?: Backend): void {
  assert.ok(spline instanceof TriangularSpline);
  near(spline.at(0.5, 0.5), 7.5, ROUGHLY);
  checkReport(report, given, backend);
}

export function checkScattered(): void {
  const weighted: ScatteredPoints = { ...POINTS, weights: POINTS.x.map((x) => 1 + x) };
  for (const options of EVERY_OPTION) checkFit(fitScattered(weighted, { ...options, ...JOB }), options);
  for (const rbf of RADIAL_FUNCTIONS) {
    const options = { method: 'hybrid', rbf, cells: [1, 1], maxPoints: 40 } as const;
    checkFit(fitScattered(POINTS, options), options);
  }
  checkFit(fitScattered(POINTS), { method: 'multilevel', smoothness: 1, supersmooth: false });
  const rough = fitScattered({ ...POINTS, z: POINTS.z.map((z, i) => z + 0.1 * Math.sin(i * i)) });
  const estimate: number | undefined = rough.report.estimatedError;
  assert.ok(estimate !== undefined && estimate > 0.01 && estimate < 1);

  const reason = new Error('enough');
  assert.throws(
    () => fitScattered(POINTS, { signal: AbortSignal.abort(reason) }),
    (error) => error === reason,
  );
  assert.throws(() => fitScattered(POINTS, { cells: [0, 1] }), hasCode('invalid-option'));
}
