/** A radial function with its scale `r` taken as the unit of length. */
interface RadialFunction {
  /** The value at the squared distance `s = ρ²`. */
  readonly at: (s: number) => number;
  /** The degree of the polynomial that must go with it. Above 0, only the hybrid method can supply that. */
  readonly minDegree: number;
}

/** The radial functions, named as in NAG's e02jd. */
export type RadialFunctionName =
  | 'gauss'
  | 'imq'
  | 'imq2'
  | 'imq3'
  | 'imq0_5'
  | 'wendland31'
  | 'wendland32'
  | 'wendland33'
  | 'buhmann3'
  | 'mq'
  | 'mq1.5'
  | 'polyharmonic1.5'
  | 'polyharmonic1.75'
  | 'mq2'
  | 'mq3'
  | 'tps'
  | 'polyharmonic3'
  | 'tps4'
  | 'polyharmonic5'
  | 'tps6'
  | 'polyharmonic7'
  | 'polyharmonic9';

/** `ρ² log ρ²`, with its limit at the centre. */
function thinPlate(s: number): number {
  return s > 0 ? s * Math.log(s) : 0;
}

function wendland31(rho: number): number {
  return (1 - rho) ** 4 * (4 * rho + 1);
}

function wendland32(rho: number): number {
  return (1 - rho) ** 6 * ((35 * rho + 18) * rho + 3);
}

function wendland33(rho: number): number {
  return (1 - rho) ** 8 * (((32 * rho + 25) * rho + 8) * rho + 1);
}

function buhmann3(rho: number): number {
  const halfPowers = ((112 / 45) * rho + 16 / 3) * rho * Math.sqrt(rho);
  return (halfPowers - 7 * rho * rho - 14 / 15) * rho * rho + 1 / 9;
}

/**
 * The multiquadrics are written in `1 + ρ²` rather than `r² + R²`. That only scales them, but for `mq2`, whose
 * logarithm would otherwise add a quadratic that depends on the data's units.
 */
export const RADIAL_FUNCTIONS: Readonly<Record<RadialFunctionName, RadialFunction>> = {
  gauss: { minDegree: 0, at: (s) => Math.exp(-s) },
  imq: { minDegree: 0, at: (s) => 1 / Math.sqrt(1 + s) },
  imq2: { minDegree: 0, at: (s) => 1 / (1 + s) },
  imq3: { minDegree: 0, at: (s) => 1 / ((1 + s) * Math.sqrt(1 + s)) },
  imq0_5: { minDegree: 0, at: (s) => 1 / Math.sqrt(Math.sqrt(1 + s)) },
  wendland31: { minDegree: 0, at: (s) => (s < 1 ? wendland31(Math.sqrt(s)) : 0) },
  wendland32: { minDegree: 0, at: (s) => (s < 1 ? wendland32(Math.sqrt(s)) : 0) },
  wendland33: { minDegree: 0, at: (s) => (s < 1 ? wendland33(Math.sqrt(s)) : 0) },
  buhmann3: { minDegree: 0, at: (s) => (s < 1 ? buhmann3(Math.sqrt(s)) : 0) },
  mq: { minDegree: 0, at: (s) => Math.sqrt(1 + s) },
  'mq1.5': { minDegree: 0, at: (s) => (1 + s) ** 0.75 },
  'polyharmonic1.5': { minDegree: 0, at: (s) => s ** 0.75 },
  'polyharmonic1.75': { minDegree: 0, at: (s) => s ** 0.875 },
  mq2: { minDegree: 1, at: (s) => thinPlate(1 + s) },
  mq3: { minDegree: 1, at: (s) => (1 + s) * Math.sqrt(1 + s) },
  tps: { minDegree: 1, at: thinPlate },
  polyharmonic3: { minDegree: 1, at: (s) => s * Math.sqrt(s) },
  tps4: { minDegree: 2, at: (s) => s * thinPlate(s) },
  polyharmonic5: { minDegree: 2, at: (s) => s * s * Math.sqrt(s) },
  tps6: { minDegree: 3, at: (s) => s * s * thinPlate(s) },
  polyharmonic7: { minDegree: 3, at: (s) => s * s * s * Math.sqrt(s) },
  polyharmonic9: { minDegree: 4, at: (s) => s * s * s * s * Math.sqrt(s) },
};
