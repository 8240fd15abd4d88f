// What a report says of outliers and limits.
import type { Interval } from '../../options.js';
import type { StrayPoints } from '../report.js';

/** A point, and how far it lies above the plane through its neighbours. */
export interface Blunder {
  readonly x: number;
  readonly y: number;
  readonly z: number;
  readonly misfit: number;
}

/** The default drops the noise that a LAS file's scale and offset leave in the last digits. */
function rounded(value: number, digits: number = 15): number {
  return Number(value.toPrecision(digits));
}

function locate({ x, y, z, misfit }: Blunder): string {
  const side = misfit > 0 ? 'above' : 'below';
  return `${rounded(z)} at (${rounded(x)}, ${rounded(y)}), ${rounded(Math.abs(misfit), 3)} ${side} its neighbours`;
}

/** `sampled` says what an estimated count rests on. */
export function suspectsWarning(
  count: number,
  worst: Blunder,
  sampled?: { found: number; of: number },
): string {
  if (count === 1 && !sampled) {
    return `1 height looks like a blunder: ${locate(worst)}; to leave it out, set outliers to "reject"`;
  }
  const which = sampled
    ? `an estimated ${count} heights look like blunders (${sampled.found} in a sample of ${sampled.of} points); the worst found`
    : `${count} heights look like blunders; the worst`;
  return `${which} is ${locate(worst)}; to leave them out, set outliers to "reject"`;
}

/** `names` are those of the first few strays. */
export function straysWarning({ count, domain: { x, y } }: StrayPoints, names: readonly string[]): string {
  const which = count > names.length ? `${count} points, such as ${names.join(', ')},` : names.join(', ');
  return (
    `${which} ${count > 1 ? 'lie' : 'lies'} far from the others, which fill little of the area; to fit those alone, ` +
    `set outliers to "reject", or set domain to { x: [${x.join(', ')}], y: [${y.join(', ')}] }`
  );
}

export function rejectionWarnings(strays: number, blunders: number, worst?: Blunder): string[] {
  const leftOut = (count: number, what: string): string =>
    count === 1 ? `1 ${what} was left out` : `${count} ${what}s were left out`;
  const where = worst ? `${blunders > 1 ? '; the worst is' : ':'} ${locate(worst)}` : '';
  return [
    ...(strays > 0 ? [leftOut(strays, 'far stray point')] : []),
    ...(blunders > 0 ? [leftOut(blunders, 'blunder') + where] : []),
  ];
}

/** Says so if the data itself breaks the limits, which may then be in the wrong units. */
export function limitsWarnings([lowest, highest]: Interval, limits?: Interval): string[] {
  if (!limits || (lowest >= limits[0] && highest <= limits[1])) return [];
  return [
    `z runs from ${lowest} to ${highest}, but the surface is kept between ${limits[0]} and ${limits[1]}`,
  ];
}
