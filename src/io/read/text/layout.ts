import { show } from '../../../core/errors.js';
import { unsupported } from '../byte-source.js';
import type { Delimiter, ReadPlan } from '../options.js';
import { chooseColumns } from './columns.js';
import { hasSexagesimal } from './fields.js';
import { findHeader, firstDataRow, mayNumberColumns } from './header.js';
import { familiesIn } from './names.js';
import { findNotation, groupingDoubt, type Notation } from './notation.js';
import { isNumber } from './numbers.js';
import { findTable, type Line } from './table.js';

/** How to read the rows of a text file. */
export interface Layout extends Notation {
  readonly name: string;
  /** The line of the first row, counted from 1. */
  readonly firstLine: number;
  /** How many lines at the top the caller has ruled out. */
  readonly skipLines: number;
  readonly delimiter: Delimiter;
  /** Whether the caller gave the delimiter, and so vouches for rows of an unusual width. */
  readonly delimiterGiven: boolean;
  /** The usual number of fields in a row. */
  readonly width: number;
  /** The number of fields up to the last column of numbers. */
  readonly numericWidth: number;
  /** The columns of x, y and perhaps z, counted from 0. */
  readonly columns: readonly number[];
  readonly names: readonly string[];
  readonly geographic: boolean;
  readonly noData: number | undefined;
  readonly warnings: readonly string[];
}

/** Finds the layout of a file from the lines at its top. */
export function findLayout(name: string, lines: readonly Line[], plan: ReadPlan): Layout {
  const table = findTable(lines, plan.delimiter);
  const { delimiter, width, numeric, rows } = table;
  if (width === 0) {
    const example = rows[1] ?? rows[0];
    if (!example) throw unsupported({ name }, 'it holds no points');
    const found = `line ${example.number} is ${show(example.text)}`;
    const advice = hasSexagesimal(example.text) ? '; write angles as decimal degrees with a sign' : '';
    throw unsupported({ name }, `it is not LAS or LAZ, and has no rows of numbers: ${found}${advice}`);
  }
  const first = firstDataRow(table);
  const firstLine = first.number;
  const above = lines.filter(({ number }) => number < firstLine);
  const header = findHeader(above, table, plan.columns);
  const names = header?.fits ? header.names : [];
  const warnings = above
    .filter(({ number, text }) => number !== header?.line && looksLikePoint(text))
    .map(
      ({ number, text }) =>
        `${name}, line ${number}: ${show(text)} is unlike the rows, and is read as a title`,
    );
  const columns = chooseColumns({ name, table, header, firstLine, axes: plan.axes, warnings }, plan.columns);
  const sample = rows
    .filter(({ number }) => number >= firstLine)
    .map(({ number, fields }) => ({ number, fields: columns.map((column) => fields[column] ?? '') }));
  if (!plan.decimal) warnings.push(...groupingDoubt({ name, delimiter }, sample));
  if (!header && mayNumberColumns(first, table)) {
    const doubt = `${show(first.text)} is read as a row; if it numbers the columns, set the option "skipLines"`;
    warnings.push(`${name}, line ${firstLine}: ${doubt}`);
  }
  return {
    ...(plan.decimal
      ? { decimal: plan.decimal, marked: true, grouped: true }
      : findNotation(sample.flatMap(({ fields }) => fields))),
    name,
    firstLine,
    skipLines: plan.skipLines ?? 0,
    delimiter,
    delimiterGiven: plan.delimiter !== undefined,
    width,
    numericWidth: Math.max(numeric.at(-1) ?? 0, ...columns) + 1,
    columns,
    names,
    geographic: familiesIn(columns.slice(0, 2).map((column) => names[column] ?? ''))[0]?.geographic === true,
    noData: plan.noData,
    warnings,
  };
}

function looksLikePoint(text: string): boolean {
  const words = text.split(/[\s,;|"]+/).filter(Boolean);
  return words.length >= 3 && words.every(isNumber);
}
