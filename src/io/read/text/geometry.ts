// A column of points in well-known text, as QGIS, ogr2ogr and PostGIS export them.
import type { Delimiter } from '../options.js';
import { asField, type Dialect, type Fields, mostly } from './dialect.js';
import { isMissing } from './fields.js';
import { familiesIn, heightColumns } from './names.js';
import { type DecimalMark, isNumber } from './numbers.js';

const POINT: RegExp = /^(?:SRID=(\d+);)?(?:MULTI)?POINT ?(ZM|Z|M)? ?\(\s*\(?([^(),]+)\)?\s*\)$/i;
const EMPTY: RegExp = /^(MULTI)?POINT[ ZM]*EMPTY$/i;

/** x, y and perhaps z. An M is a measure, and no height. */
function coordinatesOf(field: string): number[] | undefined {
  const [, , form, numbers] = POINT.exec(field) ?? [];
  const values = numbers?.trim().split(/\s+/).map(Number);
  return values?.length >= 2 ? values.slice(0, form?.toUpperCase() === 'M' ? 2 : 3) : undefined;
}

/** The column of points becomes the columns `x`, `y` and, if they have heights, `z`. */
export function geometryDialect(
  rows: readonly Fields[],
  delimiter: Delimiter,
  mark: DecimalMark,
): Dialect | undefined {
  const first = rows.findIndex((fields) => fields.some(coordinatesOf));
  if (first < 0) return undefined;
  const column = rows[first].findIndex(coordinatesOf);
  // A table that names its x and y needs no geometry.
  if (rows.slice(0, first).some((names) => familiesIn(names).length > 0)) return undefined;
  // The semicolon after a system's code is no delimiter, nor is one that leaves most rows without a point.
  const cells = rows.slice(first).map((fields) => fields[column]);
  const holdsPoints = mostly(cells, (cell) => POINT.test(cell) || EMPTY.test(cell) || isMissing(cell));
  if (!holdsPoints || /SRID=\d+$/i.test(rows[first][column - 1] ?? '')) return undefined;
  const points = rows.map((fields) => coordinatesOf(fields[column] ?? '') ?? []);
  const axes = points.some((point) => point.length === 3) ? 3 : 2;
  // Layers are often given a z of 0 throughout, with the heights in an attribute.
  const zName = points.some(([, , z]) => z) ? 'z' : 'geometry z';
  const names = ['x', 'y', zName].slice(0, axes);
  const namesColumns = (fields: Fields): boolean =>
    fields.length === rows[first].length &&
    !fields.some(isNumber) &&
    2 * fields.filter(Boolean).length > fields.length;
  const header = rows.slice(0, first).find(namesColumns);

  const expand = (field: string): Fields => {
    const point = coordinatesOf(field);
    if (point) return names.map((_, axis) => (axis < point.length ? asField(point[axis], mark) : ''));
    // Any other geometry stays, to be refused as no number.
    return names.map(() => (isMissing(field) || EMPTY.test(field) ? '' : field));
  };
  const attribute = (name: string): string =>
    zName === 'z' && heightColumns([name, 'z']).includes(0) ? `attribute ${name}` : name;
  return {
    delimiter,
    names: rows[first].flatMap((_, i) => (i === column ? names : `column ${i + 1}`)),
    epsg: Number(POINT.exec(rows[first][column])?.[1]) || undefined,
    rewrite(fields: Fields): Fields {
      const isHeader = header?.every((name, i) => name === fields[i]) && !isMissing(fields[column]);
      if (isHeader) return fields.flatMap((name, i) => (i === column ? names : attribute(name)));
      return fields.length < rows[first].length
        ? fields
        : fields.flatMap((field, i) => (i === column ? expand(field) : field));
    },
  };
}
