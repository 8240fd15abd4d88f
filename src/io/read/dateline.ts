// Longitudes jump from 180 to −180, which tears a survey of Fiji or the Aleutians into the two ends of the world.
import type { Domain } from '../../core/scattered/frame.js';
import type { PointColumns } from '../../core/scattered/points.js';
import { filterPoints } from './bounds.js';
import type { Tally } from './reader.js';
import { firstOfKinds, type Replay } from './second-look.js';

/** Points that come this close to Greenwich are taken to be laid out around it. */
const NEAR_GREENWICH: number = 60;
/** Numbers not known to be longitudes are suspected only if they come this close to 180 from both sides. */
const NEAR_DATELINE: number = 10;

/** How far the points reach on each side, for as long as they may be a survey across the dateline. */
class Sides {
  possible: boolean = true;
  /** The least and the greatest size of a longitude: east, then west. */
  readonly #nearest: Float64Array = Float64Array.of(Infinity, Infinity);
  readonly #farthest: Float64Array = new Float64Array(2);

  add({ x, y }: PointColumns): void {
    const [nearest, farthest] = [this.#nearest, this.#farthest];
    for (let i = 0; i < x.length && this.possible; i++) {
      const size = Math.abs(x[i]);
      const side = x[i] < 0 ? 1 : 0;
      if (size < nearest[side]) nearest[side] = size;
      if (size > farthest[side]) farthest[side] = size;
      if (size < NEAR_GREENWICH || size > 180 || Math.abs(y[i]) > 90) this.possible = false;
    }
  }

  get hasEast(): boolean {
    return this.#farthest[0] > 0;
  }

  /** The degrees without points around the dateline. */
  get gap(): number {
    return 360 - this.#farthest[0] - this.#farthest[1];
  }

  /** Whether there are points on both sides, which are closer across the dateline than across Greenwich. */
  get crossed(): boolean {
    const [east, west] = this.#nearest;
    return this.possible && this.gap < east + west && east + west < Infinity;
  }
}

/** Moves the points on one side of the dateline by 360°, if that brings them next to the others. */
export async function* joinedAtDateline(replay: Replay, tally: Tally): AsyncGenerator<PointColumns> {
  const sides = new Sides();
  // The sign of the side that may move: the west, unless the points start with none in the east.
  let moving = 0;
  let held = 0;
  for await (const points of replay(true)) {
    const { x } = points;
    sides.add(points);
    if (x.length > 0) moving ||= sides.hasEast ? -1 : 1;
    const kept = sides.possible ? filterPoints(points, (i) => Math.sign(x[i]) !== moving) : points;
    held += x.length - kept.x.length;
    yield kept;
  }
  const shift = sides.crossed ? -360 * moving : 0;
  for await (const points of firstOfKinds(replay, new Map([[moving, held]]), ({ x }, i) => Math.sign(x[i]))) {
    yield { ...points, x: points.x.map((longitude) => longitude + shift) };
  }
  if (shift === 0) return;
  const how = shift > 0 ? 'added to the western' : 'taken from the eastern';
  tally.warnings.push(`the points cross the dateline at 180° of longitude, so 360° is ${how} ones`);
}

/** Passes the points on as they are, and warns if they seem to be torn at the dateline. */
export async function* watchingDateline(
  replay: Replay,
  geographic: boolean,
  tally: Tally,
): AsyncGenerator<PointColumns> {
  const sides = new Sides();
  for await (const points of replay(true)) {
    sides.add(points);
    yield points;
  }
  if (!sides.crossed || !(geographic || sides.gap < 2 * NEAR_DATELINE)) return;
  const remedy = 'the option "dateline" set to "join" joins them';
  tally.warnings.push(`the points seem to lie on both sides of 180° of longitude, a world apart; ${remedy}`);
}

/** Whether a box in degrees reaches past the dateline, as from 178 to 182. */
export function passesDateline({ x: [west, east], y: [south, north] }: Domain): boolean {
  return (
    (west < -180 || east > 180) &&
    west >= -360 &&
    east <= 360 &&
    east - west < 360 &&
    south < 90 &&
    north > -90
  );
}

/** The longitudes that are the same meridians as `x`, and lie nearest the middle of `box`. */
export function longitudesNear(x: Float64Array, box: Domain): Float64Array {
  const middle = (box.x[0] + box.x[1]) / 2;
  return x.map((longitude) => longitude + 360 * Math.round((middle - longitude) / 360));
}
