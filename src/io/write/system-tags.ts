import { checkObject, integerIn, invalidOption } from '../../core/options.js';
import { utf8 } from '../bytes.js';
import { type CoordinateSystem, crsFromWkt, GEO_KEY, type GeoKeys, isKeyCode, MODEL } from '../crs.js';
import { encodeGeoKeys, GEO_TAG } from '../geokeys.js';
import type { TagValue } from './tiff.js';

const PIXEL_IS_AREA: number = 1;
/** A GeoTIFF key counts its characters in 16 bits. */
const MAX_WKT_BYTES: number = 65000;

/** The TIFF tags that state a coordinate system. */
export function systemTags(crs: CoordinateSystem | undefined): Record<number, TagValue> {
  const keys = crs === undefined ? undefined : geoKeysOf(crs);
  if (!keys) return {};
  // GDAL reads the vertical system only from GeoTIFF 1.1.
  const revision = isKeyCode(keys[GEO_KEY.verticalSystem]) ? 1 : 0;
  const { directory, doubles, texts } = encodeGeoKeys(
    { ...keys, [GEO_KEY.rasterType]: PIXEL_IS_AREA },
    revision,
  );
  return { [GEO_TAG.directory]: directory, [GEO_TAG.doubles]: doubles, [GEO_TAG.texts]: texts };
}

function geoKeysOf(crs: CoordinateSystem): GeoKeys | undefined {
  checkObject('crs', crs);
  const { wkt, geoKeys } = crs;
  if (wkt !== undefined && (typeof wkt !== 'string' || utf8(wkt).length > MAX_WKT_BYTES)) {
    throw invalidOption('crs.wkt', `a text of up to ${MAX_WKT_BYTES} bytes`, wkt);
  }
  const stated = wkt === undefined ? {} : crsFromWkt(wkt);
  const { epsg = stated.epsg, verticalEpsg = stated.verticalEpsg } = crs;
  const geographic = crs.geographic ?? stated.geographic;
  const modelType = geographic ? MODEL.geographic : MODEL.projected;
  // Keys may amend the system that their code names, with other units for one.
  if (geoKeys) return { [GEO_KEY.modelType]: modelType, ...geoKeys };
  if (wkt !== undefined && !isKeyCode(epsg)) {
    // GeoTIFF has no key for well-known text, but ArcGIS and GDAL agree on this citation.
    return { [GEO_KEY.modelType]: MODEL.userDefined, [GEO_KEY.projectedCitation]: `ESRI PE String = ${wkt}` };
  }
  if (epsg === undefined) return undefined;
  const vertical: GeoKeys = isKeyCode(verticalEpsg) ? { [GEO_KEY.verticalSystem]: verticalEpsg } : {};
  return {
    [GEO_KEY.modelType]: modelType,
    [geographic ? GEO_KEY.geographicSystem : GEO_KEY.projectedSystem]: integerIn(
      'crs.epsg',
      epsg,
      1024,
      32766,
    ),
    ...vertical,
  };
}
