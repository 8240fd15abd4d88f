import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { readPoints } from '../../src/io/index.js';
import { openInput } from '../../src/io/read/input.js';
import { openText } from '../../src/io/read/text/open.js';
import { checkSurvivesDamage, mutations, rowsOf } from '../support/files.js';

const read = (content, options) => readPoints(Buffer.from(content), options);
const rounded = (points) => rowsOf(points).map((row) => row.map((value) => Number(value.toFixed(9))));

const POINTS = [
  [-70.5, -33.2525, 7.5],
  [-0.75, -0.125, 8],
];

describe('angles', () => {
  it.each([
    ['letters after', 'lat,lon,z\n33.2525S,70.5W,7.5\n0.125 s,0.75 w,8\n'],
    ['letters before', 'lat,lon,z\nS33.2525,W70.5,7.5\nS 0.125,W 0.75,8\n'],
    ['degree signs and letters', 'lat,lon,z\n33.2525°S,70.5° W,7.5\n0.125°S,0.75° W,8\n'],
    ['colons', 'lat,lon,z\n33:15:09S,70:30:00W,7.5\n0:07:30S,0:45W,8\n'],
    ['colons and signs', 'lat,lon,z\n-33:15:09,-70:30:00,7.5\n-0:07:30,-0:45,8\n'],
    ['marks', `lat,lon,z\n33°15'09"S,70°30'W,7.5\n"0° 7' 30"" S",0°45′0″W,8\n`],
    ['marks in Latin-1', Buffer.from("lat;lon;z\n33°15'9''S;70°30'W;7.5\n0º7.5'S;0°45'W;8\n", 'latin1')],
    ['marks among spaces', `33° 15' 09" S 70° 30' 00" W 7.5\n0° 07' 30" S 0° 45' 00" W 8\n`],
    ['spaces and dashes', 'lat\tlon\tz\n33 15 09 S\t70 30.0 W\t7.5\n0-07-30S\t0-45-00W\t8\n'],
    ['d, m and s', 'lat,lon,z\n33d15m9sS,70d30m0sW,7.5\n0d7m30S,-0d45m0s,8\n'],
    ['decimal commas', "lat;lon;z\n33,2525S;70,5W;7,5\n0°7,5'S;0,75W;8\n"],
    ['letters and no header', '33:15:09S 70:30:00W 7.5\n0:07:30S 0:45:00W 8\n'],
    ['columns of letters', 'lat,ns,lon,ew,depth\n33.2525,S,70.5,W,7.5\n0.125,South,0.75,West,8\n'],
    ['columns of letters elsewhere', 'lon,lat,z,LatRef,LonRef\n70.5,33.2525,7.5,S,W\n0.75,0.125,8,S,W\n'],
    ['columns of letters without names', 'lat lon z\n33.2525 S 70.5 W 7.5\n0.125 S 0.75 W 8\n'],
    ['columns of letters before, and no header', 'S,33.2525,W,70.5,7.5\nS,0.125,W,0.75,8\n'],
    [
      'columns of minutes',
      'lat_deg,lat_min,ns,lon_deg,lon_min,ew,z\n33,15.15,S,70,30,W,7.5\n0,7.5,S,0,45,W,8\n',
    ],
    [
      'columns of minutes and seconds',
      'lat,min,sec,lon,min,sec,z\n-33,15,9,-70,30,0,7.5\n-0,7,30,-0,45,0,8\n',
    ],
    ['a hemisphere in brackets', 'Latitude (°S),Longitude (°W),z\n33.2525,70.5,7.5\n0.125,0.75,8\n'],
    ['a hemisphere in the name', 'lat_S,West longitude,z\n3.32525e1,7.05e+01,7.5\n0.125,0.75,8\n'],
    ['a hemisphere in a comment', '# lonW latS z\n70.5 33.2525 7.5\n0.75 0.125 8\n'],
    ['a hemisphere among the units', 'lat,lon,z\ndeg S,deg W,m\n33.2525,70.5,7.5\n0.125,0.75,8\n'],
    ['a hemisphere over signed numbers', 'lat (S),lon (W),z\n-33.2525,-70.5,7.5\n-0.125,-0.75,8\n'],
    ['times beside them', 'time,lat,lon,z\n12:30:00,33.2525S,70.5W,7.5\n12:30:05,0.125S,0.75W,8\n'],
  ])('are read with %s', async (_, content) => {
    const points = await read(content);
    expect(rounded(points)).toEqual(POINTS);
    expect(points).toMatchObject({ crs: { geographic: true }, warnings: [] });
  });

  it.each([
    ['times', '12:30:00 13:45:10 1.5 2.5 3\n12:30:01 13:45:11 4.5 5.5 6\n'],
    ['labels', 'N12,E7,1.5,2.5,3\nS13,W8,4.5,5.5,6\n'],
    ['a letter that is no hemisphere', 'lon,lat,soil,z\n1.5,2.5,S,3\n4.5,5.5,S,6\n'],
    ['both hemispheres in a name', 'lon (E/W),lat (N/S),z\n1.5,2.5,3\n4.5,5.5,6\n'],
  ])('are not seen in %s', async (_, content) => {
    expect(rowsOf(await read(content))).toEqual([
      [1.5, 2.5, 3],
      [4.5, 5.5, 6],
    ]);
  });

  it('take their hemisphere from each row, however far down, and are missing without it', async () => {
    const points = await read(
      `lat,ns,lon,ew,z\n${'1.5,N,2.5,E,3\n'.repeat(300)}1.5,S,2.5,W,3\n1.5,,2.5,W,3\n`,
    );
    expect([rowsOf(points).slice(-2), points.skipped]).toEqual([
      [
        [2.5, 1.5, 3],
        [-2.5, -1.5, 3],
      ],
      1,
    ]);
  });

  it.each([
    'lat,lon,z\n1:30S,2:30W,3\n1:75S,2:30W,3\n',
    'lat,ns,lon,ew,z\n1.5,S,2,W,3\n1.5,Q,2,W,3\n1.5,S,2,W,3\n',
  ])('that are malformed are refused with their line', (content) =>
    expect(read(content)).rejects.toThrow(/line 3: y .* not a finite number/),
  );

  it.each([
    ['lat,lon,z\n4807.038,01131.000,5\n4807.5,01131.2,6\n', /degrees and minutes/],
    ['4807.038,N,01131.010,E,5\n4807.5,N,01131.2,E,6\n', /degrees and minutes/],
    ['lat,lon,z\n140.5,-21.5,5\n', /swapped/],
    ['lon,lat,z\n500080.5,4100090.5,5\n', /projected/],
  ])('that cannot be degrees are not marked so, and the cause is named', async (content, cause) => {
    expect(await read(content)).toMatchObject({ crs: undefined, warnings: [expect.stringMatching(cause)] });
  });
});

describe('points in well-known text', () => {
  it.each([
    ['an attribute for z', 'WKT,id,elev\n"POINT (-70.5 -33.2525)",1,7.5\n"POINT (-0.75 -0.125)",2,8\n'],
    ['their own z', 'name,geom,z\n"a,\nb",Point Z (-70.5 -33.2525 7.5),1\nc,PointZ(-0.75 -0.125 8),2\n'],
    ['a z of zero', 'WKT,height\nPOINT Z (-70.5 -33.2525 0),7.5\nPOINT Z (-0.75 -0.125 0),8\n'],
    ['units', 'WKT,id,z\nm,,m\nPOINT (-70.5 -33.2525),1,7.5\nPOINT (-0.75 -0.125),2,8\n'],
    ['a measure', 'WKT\tv\nPOINT M (-70.5 -33.2525 1)\t7.5\nPOINT M (-0.75 -0.125 2)\t8\n'],
    ['nothing else', 'POINT ZM (-70.5 -33.2525 7.5 1)\nMULTIPOINT Z ((-0.75 -0.125 8))\n'],
    ['decimal commas beside them', 'WKT;z\nPOINT (-70.5 -33.2525);7,5\nPOINT (-0.75 -0.125);8\n'],
    ['a code', 'z,geom\n7.5,SRID=4326;POINT(-70.5 -33.2525)\n8,SRID=4326;POINT(-0.75 -0.125)\n'],
  ])('are read with %s', async (name, content) => {
    const points = await read(content);
    expect([rowsOf(points), points.warnings]).toEqual([POINTS, []]);
    expect(points.crs).toEqual(name === 'a code' ? { epsg: 4326, geographic: true } : undefined);
  });

  it('are skipped if empty, and refused if they are another shape', async () => {
    const top = 'WKT,z\nPOINT (1 2),3\nPOINT (4 5),6\n';
    expect((await read(`${top}POINT EMPTY,7\n,8\n`)).skipped).toBe(2);
    await expect(read(`${top}"LINESTRING (1 2, 3 4)",7\n`)).rejects.toThrow(/line 4: .*LINESTRING/);
  });
});

const feature = (coordinates, properties = {}, type = 'Point') => ({
  type: 'Feature',
  properties,
  geometry: { type, coordinates },
});
const collection = (features, more = {}) => JSON.stringify({ type: 'FeatureCollection', ...more, features });
const flat = (properties) =>
  collection(POINTS.map(([x, y, z], id) => feature([x, y], { id, ...properties(z) })));
const GEOJSON = collection(
  POINTS.map((point) => feature(point, { note: 'a "}" \\', features: [[1]] })),
  { bbox: [0, 0, 1, 1] },
);
const GRID =
  'ncols 3\nnrows 2\nxllcorner 100\nyllcorner 200\ncellsize 10\nNODATA_value -1\n1 -1 3.5\n4 5 -1\n';
const CELLS = [
  [105, 215, 1],
  [125, 215, 3.5],
  [105, 205, 4],
  [115, 205, 5],
];

describe('GeoJSON', () => {
  it.each([
    ['a collection', GEOJSON],
    ['indented, after a byte-order mark', `\ufeff\n${JSON.stringify(JSON.parse(GEOJSON), null, 2)}`],
    ['gzipped', gzipSync(GEOJSON)],
    ['a sequence', POINTS.map((point) => `\x1e${JSON.stringify(feature(point))}\n`).join('')],
    ['a MultiPoint', JSON.stringify({ type: 'MultiPoint', coordinates: POINTS })],
    ['a property named as a height', flat((z) => ({ code: 3, ELEV: String(z) }))],
    ['one property with numbers', flat((z) => ({ name: 'a', rain: z }))],
  ])('is read as %s', async (_, content) => {
    const points = await read(content);
    expect(rowsOf(points)).toEqual(POINTS);
    expect(points).toMatchObject({ crs: { epsg: 4326, geographic: true }, warnings: [] });
  });

  it('needs a choice between properties', async () => {
    const content = flat((z) => ({ rain: 1, snow: z }));
    await expect(read(content)).rejects.toThrow(/"rain", "snow"; .*"columns"/);
    const points = await read(content, { columns: ['x', 'y', 'snow'] });
    expect([rowsOf(points), points.files[0].columns]).toEqual([
      POINTS,
      { x: 'x', y: 'y', z: 'snow', others: ['rain'] },
    ]);
  });

  it('has the system that it names, and none if it cannot be in degrees', async () => {
    const features = [feature([5e5, 6e6, 1])];
    const crs = { type: 'name', properties: { name: 'urn:ogc:def:crs:EPSG::25832' } };
    expect((await read(collection(features, { crs }))).crs).toEqual({ epsg: 25832, geographic: false });
    expect((await read(collection(features))).crs).toBeUndefined();
  });

  it('counts what it leaves out', async () => {
    const others = [
      feature([1, 2]),
      { type: 'Feature', geometry: null },
      feature([[1, 2, 3]], {}, 'LineString'),
    ];
    const { x, skipped, warnings } = await read(collection([feature([1, 2, 3]), ...others]));
    expect([x.length, skipped, warnings]).toEqual([
      1,
      2,
      [expect.stringMatching(/missing values: 2/), expect.stringMatching(/not points: 1/)],
    ]);
  });

  it.each([
    [GEOJSON.slice(0, -2), 'corrupt-file'],
    [GEOJSON.replace('7.5', '7,,5'), 'corrupt-file'],
    ['{"name": "package"}', 'unsupported-format'],
  ])('is refused if it is not whole, or holds no points: case %#', (content, code) =>
    expect(read(content)).rejects.toMatchObject({ code }),
  );
});

describe('an ESRI ASCII grid', () => {
  it.each([
    ['as usual', GRID],
    [
      'with centres, capitals and CR LF',
      GRID.replace(/llcorner (\d)00/g, 'llcenter $105')
        .toUpperCase()
        .replaceAll('\n', '\r\n'),
    ],
    ['with decimal commas, and rows that break anywhere', GRID.replace('3.5\n4 ', '\n3,5 4\n').trim()],
    ['with NaN, and two sizes', GRID.replaceAll('-1', 'nan').replace('cellsize 10', 'dx 10\ndy 10')],
  ])('%s gives the centres of the cells that have values', async (_, content) => {
    const points = await read(content);
    expect([rowsOf(points), points.skipped]).toEqual([CELLS, 2]);
  });

  it.each([
    [GRID.slice(0, -4), /has 5 values, but its header says 3 × 2/],
    [`${GRID}7\n`, /has 7 values/],
    [GRID.replace('3.5', 'x'), /row 1, column 3 is "x"/],
  ])('is refused if its values do not fit: case %#', (content, message) =>
    expect(read(content)).rejects.toThrow(message),
  );
});

describe.each([
  ['GeoJSON', GEOJSON, POINTS],
  ['a grid', GRID, CELLS],
  ['a table of angles', 'lat,ns,lon,ew,z\n33:15:09,S,70.5,W,7.5\n0.125,S,0:45,W,8\n', POINTS],
  ['a table of geometries', 'WKT,z\n"POINT (-70.5 -33.2525)",7.5\n"POINT (-0.75 -0.125)",8\n', POINTS],
])('%s', (_, content, expected) => {
  it('gives the same points however it is cut into blocks', async () => {
    const property = fc.asyncProperty(fc.integer({ min: 1, max: 60 }), async (length) => {
      const reader = await openText(
        await openInput(Buffer.from(content), 'input'),
        false,
        { axes: 3 },
        length,
      );
      const rows = [];
      for await (const { points } of reader.batches({ skipped: 0, warnings: [] }))
        rows.push(...rounded(points));
      expect(rows).toEqual(expected);
    });
    await fc.assert(property, { seed: 1, numRuns: 15 });
  });

  it('gives points or a SplineError when it is damaged', () =>
    checkSurvivesDamage(mutations(Buffer.from(content)), 150));
});
