// The polygons of a GeoJSON object (RFC 7946).
import { SplineError, show } from '../errors.js';

/** A closed line of `[x, y]` positions. Further coordinates are ignored. */
type Ring = readonly (readonly number[])[];

/** A GeoJSON polygon: its outline, and then its holes. */
export interface Polygon {
  readonly type: 'Polygon';
  readonly coordinates: readonly Ring[];
}

/** Several GeoJSON polygons. */
export interface MultiPolygon {
  readonly type: 'MultiPolygon';
  readonly coordinates: readonly (readonly Ring[])[];
}

/** GeoJSON whose geometries are all polygons, in the spline's own coordinates. Their union counts. */
export type GeoJsonArea =
  | Polygon
  | MultiPolygon
  | { readonly type: 'GeometryCollection'; readonly geometries: readonly GeoJsonArea[] }
  | { readonly type: 'Feature'; readonly geometry: GeoJsonArea | null; readonly properties?: unknown }
  | { readonly type: 'FeatureCollection'; readonly features: readonly GeoJsonArea[] };

/** Collections may hold collections, but an object that holds itself must not overflow the stack. */
const DEEPEST: number = 16;

/** Checks `area`, which messages call `name`, and lists its polygons. */
export function polygonsOf(area: unknown, name: string): MultiPolygon['coordinates'] {
  const polygons = collect(area, name, 0).filter((rings) => rings.length > 0);
  if (polygons.length === 0) throw new SplineError('invalid-option', `${name} holds no polygon`);
  return polygons;
}

function collect(area: unknown, path: string, depth: number): Ring[][] {
  if (depth > DEEPEST) throw new SplineError('invalid-option', `${path} is nested too deeply`);
  const { type, coordinates, geometry, geometries, features } = Object(area);
  const inner = (each: unknown, at: string): Ring[][] => collect(each, at, depth + 1);
  switch (type) {
    case 'Polygon':
      return [checkPolygon(coordinates, `${path}.coordinates`)];
    case 'MultiPolygon':
      return mapList(coordinates, `${path}.coordinates`, checkPolygon);
    case 'Feature':
      return geometry === null ? [] : inner(geometry, `${path}.geometry`);
    case 'FeatureCollection':
      return mapList(features, `${path}.features`, inner).flat();
    case 'GeometryCollection':
      return mapList(geometries, `${path}.geometries`, inner).flat();
    default: {
      const must = `${depth === 0 ? '"footprint" or ' : ''}a GeoJSON Polygon or MultiPolygon`;
      throw refusal(path, must, typeof type === 'string' ? `of type ${show(type)}` : show(area));
    }
  }
}

function checkPolygon(rings: unknown, path: string): Ring[] {
  return mapList(rings, path, (ring, at) => {
    if (!Array.isArray(ring) || ring.length < 3)
      throw refusal(at, 'a ring of 3 or more positions', show(ring));
    const bad = ring.findIndex(
      (position) => !(Number.isFinite(position?.[0]) && Number.isFinite(position[1])),
    );
    if (bad >= 0) throw refusal(`${at}[${bad}]`, 'a finite [x, y]', show(ring[bad]));
    return ring;
  });
}

function mapList<Item>(list: unknown, path: string, check: (item: unknown, path: string) => Item): Item[] {
  if (!Array.isArray(list)) throw refusal(path, 'an array', show(list));
  return Array.from(list, (item, index) => check(item, `${path}[${index}]`));
}

function refusal(path: string, must: string, is: string): SplineError {
  return new SplineError('invalid-option', `${path} must be ${must}, but is ${is}`);
}
