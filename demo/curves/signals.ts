import { gaussian, seededRandom } from '../shared/numbers.js';

/** Noisy samples of a signal. */
export interface Series {
  readonly x: Float64Array;
  readonly y: Float64Array;
}

const COUNT: number = 600;

const peak = (x: number, centre: number, width: number): number => 1 / (1 + ((x - centre) / width) ** 2);

/** Each is calm in some places and busy in others, which evenly spaced knots would fit badly. */
const SIGNALS: Record<string, (x: number) => number> = {
  peaks: (x) => 0.45 * peak(x, 2.2, 0.7) + peak(x, 5.6, 0.16) + 0.6 * peak(x, 6.5, 0.22) + 0.02 * x,
  chirp: (x) => 0.6 * Math.sin(0.03 * x ** 3),
  impact: (x) => (x < 2 ? 0 : Math.exp(0.5 * (2 - x)) * Math.sin(4 * (x - 2))),
};

/** Samples a signal at uneven places in [0, 10], with normal noise of this standard deviation. */
export function sampleSignal(name: string, noise: number): Series {
  const random = seededRandom(1);
  const x = new Float64Array(COUNT).map((_, i) => (10 * (i + 0.8 * random())) / COUNT);
  return { x, y: x.map((place) => SIGNALS[name](place) + noise * gaussian(random)) };
}
