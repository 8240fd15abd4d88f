// Some tables hold their coordinates as something other than plain numbers. A dialect rewrites each row so that
// they are, and the rest of the reader need know nothing of it.
import type { Delimiter } from '../options.js';
import { commentText } from './fields.js';
import { type DecimalMark, onlyMark, readings } from './numbers.js';
import { type Line, rowsOf } from './table.js';

/** The fields of a row. */
export type Fields = readonly string[];

export interface Dialect {
  readonly delimiter: Delimiter;
  rewrite(fields: Fields): Fields;
  /** Names for the columns of a file without a header. */
  readonly names?: Fields;
  readonly geographic?: boolean;
  readonly epsg?: number;
}

/** Tells a dialect from the rows at the top of a file, cut at `delimiter`. Comments are among them. */
export type DialectFinder = (
  rows: readonly Fields[],
  delimiter: Delimiter,
  mark: DecimalMark,
) => Dialect | undefined;

/** The first of the dialects that the lines are in, under the first delimiter that shows one. */
export function findDialect(
  lines: readonly Line[],
  finders: readonly DialectFinder[],
  delimiters: readonly Delimiter[],
  decimal: DecimalMark | undefined,
): Dialect | undefined {
  // Rows of bare numbers are in no dialect, and are by far the commonest.
  if (lines.every(({ text }) => /^[\d\s.,;|+eE-]*$/.test(text))) return undefined;
  const uncommented = lines.map(({ number, text }) => ({ number, text: commentText(text) ?? text }));
  for (const delimiter of delimiters) {
    const rows = rowsOf(uncommented, delimiter).map(({ fields }) => fields);
    const mark =
      decimal ??
      (rows.flat().some((field) => field.includes(',') && onlyMark(readings(field)) === ',') ? ',' : '.');
    const dialect = finders.map((find) => find(rows, delimiter, mark)).find(Boolean);
    if (dialect) return dialect;
  }
  return undefined;
}

/** The lines as they would be with plain numbers. */
export function rewriteLines(lines: readonly Line[], { delimiter, rewrite }: Dialect): Line[] {
  const quoted = (field: string): string =>
    field === '' || field.includes(delimiter) || field.includes('"')
      ? `"${field.replaceAll('"', '""')}"`
      : field;
  const comments = lines.filter(({ text }) => commentText(text) !== undefined);
  const content = lines.filter((line) => !comments.includes(line));
  const rows = rowsOf(content, delimiter).map(({ number, fields }) => {
    return { number, text: rewrite(fields).map(quoted).join(delimiter) };
  });
  return [...comments, ...rows].sort((a, b) => a.number - b.number);
}

/** A number as a field. Three decimals could be taken for a group of thousands, so they get a fourth. */
export function asField(value: number, mark: DecimalMark): string {
  return String(value)
    .replace(/\.\d{3}$/, '$&0')
    .replace('.', mark);
}

/** Whether over half of the fields that are not empty pass `test`. */
export function mostly(fields: readonly (string | undefined)[], test: (field: string) => boolean): boolean {
  const filled = fields.filter((field): field is string => Boolean(field));
  return 2 * filled.filter(test).length > filled.length;
}
