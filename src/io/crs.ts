import { summarizeWkt } from './wkt.js';

/** A coordinate reference system, as its file gave it. Any one of `epsg`, `wkt` and `geoKeys` is enough. */
export interface CoordinateSystem {
  /** The EPSG code of the horizontal system. */
  readonly epsg?: number;
  /** The EPSG code of the system of heights. */
  readonly verticalEpsg?: number;
  /** Whether x and y are longitude and latitude. */
  readonly geographic?: boolean;
  /** The system in well-known text, version 1 or 2. */
  readonly wkt?: string;
  /** The system as GeoTIFF keys. */
  readonly geoKeys?: GeoKeys;
}

/** GeoTIFF keys by number. Each value is a 16-bit code, a text or a list of doubles. */
export type GeoKeys = Readonly<Record<number, number | string | readonly number[]>>;

/** The numbers of the GeoTIFF keys that are read or written by name. */
export const GEO_KEY = {
  modelType: 1024,
  rasterType: 1025,
  geographicSystem: 2048,
  projectedSystem: 3072,
  projectedCitation: 3073,
  verticalSystem: 4096,
} as const;

/** The values of the key `modelType`. */
export const MODEL = { projected: 1, geographic: 2, userDefined: 32767 } as const;

/** Whether a GeoTIFF key holds an EPSG code, and not "undefined", "user-defined" or a private value. */
export function isKeyCode(value: unknown): value is number {
  return Number.isInteger(value) && (value as number) >= 1024 && (value as number) < 32767;
}

/** The system that well-known text describes. */
export function crsFromWkt(wkt: string): CoordinateSystem {
  return { ...summarizeWkt(wkt), wkt };
}

/** The system that GeoTIFF keys describe, if they name or define one. */
export function crsFromGeoKeys(geoKeys: GeoKeys): CoordinateSystem | undefined {
  const { modelType, geographicSystem, projectedSystem, verticalSystem } = GEO_KEY;
  if (!geoKeys[geographicSystem] && !geoKeys[projectedSystem]) return undefined;
  const geographic = geoKeys[modelType] ? geoKeys[modelType] === MODEL.geographic : !geoKeys[projectedSystem];
  const [epsg, verticalEpsg] = [geographic ? geographicSystem : projectedSystem, verticalSystem].map((key) =>
    isKeyCode(geoKeys[key]) ? geoKeys[key] : undefined,
  );
  return { epsg, verticalEpsg, geographic, geoKeys };
}
