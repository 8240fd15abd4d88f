import { SplineError } from '../errors.js';
import { runSteps, type Steps } from '../steps.js';
import { type Coverage, footprintOf } from './footprint.js';
import { type GeoJsonArea, polygonsOf } from './geojson.js';
import { Region } from './region.js';

/** Where a surface has values: within the outline of its own data, or within GeoJSON polygons. */
export type MaskOption = 'footprint' | GeoJsonArea;

/** Within the library, a mask that serves many calls is passed on as its `Region`. */
export type AnyMask = MaskOption | Region;

const footprints: WeakMap<object, Region> = /* @__PURE__ */ new WeakMap();

/** Checks the `mask` option of `surface`. There is no region if there is no mask. */
export function regionOf(surface: object, mask: unknown): Region | undefined {
  return runSteps(regionSteps(surface, mask));
}

/** The same in steps, since the first use of a footprint has to draw it. */
export function* regionSteps(surface: object, mask: unknown): Steps<Region | undefined> {
  if (mask === undefined || mask instanceof Region) return mask;
  if (mask !== 'footprint') return new Region(polygonsOf(mask, 'mask'));
  const region = footprints.get(surface) ?? new Region(yield* footprintOf(coverageOf(surface)));
  footprints.set(surface, region);
  return region;
}

/** Refuses a surface that does not know where its data was. */
export function coverageOf(surface: object): Coverage {
  if ((surface as Partial<Coverage>).coverage) return surface as Coverage;
  throw new SplineError(
    'invalid-option',
    'there is no footprint, since this spline has no coverage to say where its data was',
  );
}
