import { keysRecord, wktRecord } from './las.js';

/** A UTM zone as ArcGIS writes it, without codes. `inside` goes before the last bracket. */
export function esriZone(zone, inside = '') {
  return (
    `PROJCS["WGS_1984_UTM_Zone_${zone}N",GEOGCS["GCS_WGS_1984",DATUM["D_WGS_1984",` +
    'SPHEROID["WGS_1984",6378137.0,298.257223563]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]],' +
    'PROJECTION["Transverse_Mercator"],PARAMETER["False_Easting",500000.0],PARAMETER["False_Northing",0.0],' +
    `PARAMETER["Central_Meridian",${6 * zone - 183}],PARAMETER["Scale_Factor",0.9996],` +
    `PARAMETER["Latitude_Of_Origin",0.0],UNIT["Meter",1.0]${inside}]`
  );
}

const CODE = ',AUTHORITY["EPSG","32610"]';
const keys = (vertical) => keysRecord({ 1024: 1, 3072: 32610, ...vertical });
const compound = (vertical, code = CODE) => wktRecord(`COMPD_CS["both",${esriZone(10, code)},${vertical}]`);
const NAVD88 = 'VERT_DATUM["North American Vertical Datum 1988",2005,AUTHORITY["EPSG","5103"]]';
const HARBOUR = 'VERT_CS["Harbour height",VERT_DATUM["Harbour",2005],UNIT["foot",0.3048]]';

/** Ways to state the heights of zone 10: the LAS records, their unit, and the EPSG code that they come to. */
export const HEIGHT_SYSTEMS = [
  ['a code', [keys({ 4096: 5703 })], 'metre', 5703],
  ['a code in metres with a key of feet', [keys({ 4096: 5703, 4099: 9003 })], 'US survey foot', 6360],
  ["GeoTIFF 1.0's code of a datum", [keys({ 4096: 5103, 4099: 9002 })], 'foot', 8228],
  ['a code that has no sibling in feet', [keys({ 4096: 5720, 4099: 9002 })], 'foot', undefined],
  ['only a key of feet', [keys({ 4099: 9003 })], 'US survey foot', undefined],
  ['text without a code', [compound(HARBOUR)], 'foot', undefined],
  ['text without any code', [compound(HARBOUR, '')], 'foot', undefined],
  ['text beside keys that lack it', [keys({}), compound(HARBOUR)], 'foot', undefined],
  [
    'text with a code in metres and a unit of feet',
    [compound(`VERT_CS["h",${NAVD88},UNIT["ftUS",0.304800609601219],AUTHORITY["EPSG","5703"]]`)],
    'US survey foot',
    6360,
  ],
  [
    'text inside the projection, with a foot of length 1',
    [wktRecord(esriZone(10, `${CODE},VERTCS["h",${NAVD88},UNIT["US survey foot",1.0]]`))],
    'US survey foot',
    6360,
  ],
  [
    'text of version 2',
    [compound('VERTCRS["h",VDATUM["d"],CS[vertical,1],AXIS["H",up,LENGTHUNIT["foot",0.3048]]]')],
    'foot',
    undefined,
  ],
];
