import {
  checkKnownOptions,
  type Interval,
  interval,
  invalidOption,
  oneOf,
  positive,
} from '../../core/options.js';
import { runSteps, type Steps } from '../../core/steps.js';
import { type NorthUp, northUp, type Raster } from './raster.js';

/** How a raster is lit and coloured. */
export interface ShadeOptions {
  /** Where the light comes from, in degrees clockwise from north. Default: 315. */
  readonly azimuth?: number;
  /** The height of the light, in degrees above the horizon. Default: 45. */
  readonly altitude?: number;
  /** The factor on slopes. By default it is chosen so that relief shows, whatever the units. */
  readonly exaggeration?: number;
  /** Colours by height, or the shading alone. Default: `'terrain'`. */
  readonly colors?: 'terrain' | 'gray';
  /** The heights at the two ends of the colour scale. Default: those of the raster, less a few outliers. */
  readonly range?: Interval;
}

/** RGBA pixels, north up: the arguments of `new ImageData(data, width, height)`. */
export interface ShadedImage {
  readonly width: number;
  readonly height: number;
  readonly data: Uint8ClampedArray<ArrayBuffer>;
}

export const SHADE_OPTIONS: readonly string[] = ['azimuth', 'altitude', 'exaggeration', 'colors', 'range'];

// biome-ignore format: one colour scale a line
const COLOR_SCALES: Record<'terrain' | 'gray', number[][]> = {
  terrain: [[62, 122, 132], [104, 164, 118], [190, 202, 132], [226, 190, 132], [196, 146, 118], [246, 242, 238]],
  gray: [[225, 225, 225], [225, 225, 225]],
};

/** The brightness of a slope that faces away from the light; level ground has 1. */
const AMBIENT: number = 0.3;
/** The automatic exaggeration gives this slope to the 90th percentile of the pixels. */
const STEEP: number = 0.7;
/** The automatic choices look at about this many rows, and columns. */
const SAMPLE_SIDE: number = 128;

/**
 * Hill-shades a raster. Pixels without data are transparent.
 *
 * @example
 * const { data, width, height } = shade(raster, { colors: 'gray' });
 * context.putImageData(new ImageData(data, width, height), 0, 0);
 */
export function shade(raster: Raster, options: ShadeOptions = {}): ShadedImage {
  checkKnownOptions(options, SHADE_OPTIONS);
  return runSteps(shadeSteps(northUp(raster), options));
}

export function* shadeSteps(raster: NorthUp, options: ShadeOptions): Steps<ShadedImage> {
  const { width, height } = raster;
  const [lightX, lightY, lightZ] = lightDirection(options);
  const scale = COLOR_SCALES[oneOf('colors', options.colors ?? 'terrain', ['terrain', 'gray'])];
  const automatic = automaticChoices(raster);
  const exaggeration = positive('exaggeration', options.exaggeration ?? automatic.exaggeration);
  const [low, high] = options.range === undefined ? automatic.range : interval('range', options.range);
  const data = new Uint8ClampedArray(4 * width * height);

  for (let j = 0; j < height; j++) {
    const { z, east, north } = slopesOfRow(raster, j);
    for (let i = 0; i < width; i++) {
      if (!Number.isFinite(z[i])) continue;
      const p = exaggeration * east[i];
      const q = exaggeration * north[i];
      const lit = Math.max(0, (lightZ - p * lightX - q * lightY) / Math.sqrt(1 + p * p + q * q));
      const brightness = AMBIENT + ((1 - AMBIENT) * lit) / (0.25 + 0.75 * lightZ);
      const share = high > low ? Math.min(1, Math.max(0, (z[i] - low) / (high - low))) : 0.5;
      const stop = Math.min(scale.length - 2, Math.floor(share * (scale.length - 1)));
      const t = share * (scale.length - 1) - stop;
      const at = 4 * (j * width + i);
      for (let c = 0; c < 3; c++)
        data[at + c] = brightness * ((1 - t) * scale[stop][c] + t * scale[stop + 1][c]);
      data[at + 3] = 255;
    }
    yield { stage: 'shade', fraction: (j + 1) / height };
  }
  return { width, height, data };
}

function lightDirection({ azimuth = 315, altitude = 45 }: ShadeOptions): number[] {
  if (!Number.isFinite(azimuth)) throw invalidOption('azimuth', 'a finite number of degrees', azimuth);
  if (positive('altitude', altitude) > 90) throw invalidOption('altitude', 'at most 90 degrees', altitude);
  const [turn, lift] = [azimuth, altitude].map(radians);
  return [Math.sin(turn) * Math.cos(lift), Math.cos(turn) * Math.cos(lift), Math.sin(lift)];
}

function radians(degrees: number): number {
  return (degrees * Math.PI) / 180;
}

function slopesOfRow(raster: NorthUp, j: number): Record<'z' | 'east' | 'north', Float64Array> {
  const { width, height, pixelHeight } = raster;
  // A degree of longitude shortens towards the poles.
  const shortening = raster.crs?.geographic ? Math.max(0.01, Math.cos(radians(raster.y[j]))) : 1;
  const pixelWidth = raster.pixelWidth * shortening;
  const z = raster.row(j);
  const above = j > 0 ? raster.row(j - 1) : undefined;
  const below = j + 1 < height ? raster.row(j + 1) : undefined;
  const [east, north] = [new Float64Array(width), new Float64Array(width)];
  for (let i = 0; i < width; i++) {
    east[i] = difference(i > 0 ? z[i - 1] : NaN, z[i], i + 1 < width ? z[i + 1] : NaN) / pixelWidth;
    north[i] = difference(below ? below[i] : NaN, z[i], above ? above[i] : NaN) / pixelHeight;
  }
  return { z, east, north };
}

/** The central difference, or a one-sided one beside a pixel without data. */
function difference(before: number, here: number, after: number): number {
  if (Number.isFinite(before)) return Number.isFinite(after) ? (after - before) / 2 : here - before;
  return Number.isFinite(after) ? after - here : 0;
}

function automaticChoices(raster: NorthUp): { exaggeration: number; range: Interval } {
  const heights: number[] = [];
  const slopes: number[] = [];
  for (let j = 0; j < raster.height; j += Math.ceil(raster.height / SAMPLE_SIDE)) {
    const { z, east, north } = slopesOfRow(raster, j);
    for (let i = 0; i < raster.width; i += Math.ceil(raster.width / SAMPLE_SIDE)) {
      if (!Number.isFinite(z[i])) continue;
      heights.push(z[i]);
      if (east[i] !== 0 || north[i] !== 0) slopes.push(Math.hypot(east[i], north[i]));
    }
  }
  const exaggeration = STEEP / quantiles(slopes, [0.9])[0];
  const [low, high] = quantiles(heights, [0.002, 0.998]);
  return { exaggeration: exaggeration > 0 && exaggeration < Infinity ? exaggeration : 1, range: [low, high] };
}

function quantiles(values: number[], shares: number[]): number[] {
  const sorted = Float64Array.from(values).sort();
  return shares.map((share) => sorted[Math.round(share * (sorted.length - 1))]);
}
