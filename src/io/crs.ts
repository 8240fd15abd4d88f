/** A coordinate reference system, as its file gave it. Any one of `epsg`, `wkt` and `geoKeys` is enough. */
export interface CoordinateSystem {
  /** The EPSG code of the horizontal system. */
  readonly epsg?: number;
  /** Whether x and y are longitude and latitude. */
  readonly geographic?: boolean;
}
