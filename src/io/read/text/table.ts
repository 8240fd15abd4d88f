import { DELIMITERS, type Delimiter } from '../options.js';
import { commentText, hasOpenQuote, isMissing, splitFields } from './fields.js';
import { isNumber } from './numbers.js';

/** A line near the top of a file that is not blank. */
export interface Line {
  /** Counted from 1. */
  readonly number: number;
  readonly text: string;
}

/** A line that is not a comment, cut into fields. */
export interface Row extends Line {
  readonly fields: readonly string[];
  /** Which fields are numbers. */
  readonly numbers: readonly boolean[];
}

/** The top of a file under one delimiter. */
export interface Table {
  readonly delimiter: Delimiter;
  readonly rows: readonly Row[];
  /** The usual number of fields in a row of numbers. */
  readonly width: number;
  /** The rows of numbers that have that width. */
  readonly typical: readonly Row[];
  /** The columns that hold mostly numbers, counted from 0. */
  readonly numeric: readonly number[];
}

/** How many lines a quoted field may span while the delimiter is still a guess. */
const MAX_JOINED: number = 20;

/** Cuts the lines at the delimiter that gives the most points in rows of equal width. */
export function findTable(lines: readonly Line[], given: Delimiter | undefined): Table {
  const content = lines.filter(({ text }) => commentText(text) === undefined);
  const occurs = (delimiter: Delimiter): boolean =>
    delimiter === ' ' || content.some(({ text }) => text.includes(delimiter));
  return (given ? [given] : DELIMITERS.filter(occurs))
    .map((delimiter) => tableOf(content, delimiter))
    .reduce((best, table) => (isBetter(table, best) ? table : best));
}

function isBetter(table: Table, best: Table): boolean {
  const lead = score(table.typical) - score(best.typical);
  // Commas cut "1,5 200,5 300,5" into numbers too, but leave spaces inside them.
  const spaced = (row: Row): boolean => row.fields.some((field) => /^[\d.]+\s+[+-]?\d/.test(field));
  return lead > 0 || (lead === 0 && best.delimiter === ',' && best.typical.some(spaced));
}

/** Numbers past the third earn nothing, or cutting "1 234,5" in two would pay. */
function score(rows: readonly Row[]): number {
  return rows.reduce((sum, row) => sum + Math.min(3, countNumbers(row)), 0);
}

function countNumbers(row: Row): number {
  return row.numbers.filter(Boolean).length;
}

function tableOf(lines: readonly Line[], delimiter: Delimiter): Table {
  const rows = rowsOf(lines, delimiter);
  const byWidth = new Map<number, Row[]>();
  for (const row of rows) {
    if (countNumbers(row) >= 2)
      byWidth.set(row.fields.length, [...(byWidth.get(row.fields.length) ?? []), row]);
  }
  const typical = [...byWidth.values()].reduce(
    (best, group) => (score(group) >= score(best) ? group : best),
    [],
  );
  const width = typical[0]?.fields.length ?? 0;
  const numeric = Array.from({ length: width }, (_, column) => column).filter((column) => {
    const filled = typical.filter(({ fields }) => fields[column] !== '');
    const texts = filled.filter((row) => isText(row, column));
    return filled.length > 0 && 2 * texts.length <= filled.length;
  });
  return { delimiter, rows, width, typical, numeric };
}

/** Whether a field is there, and is neither a number nor a missing value. */
export function isText({ fields, numbers }: Row, column: number): boolean {
  return column < fields.length && !numbers[column] && !isMissing(fields[column]);
}

/** The lines cut into fields. A row whose quoted field spans lines has the number of the first. */
export function rowsOf(lines: readonly Line[], delimiter: Delimiter): Row[] {
  const rows: Row[] = [];
  for (let i = 0; i < lines.length; i++) {
    const line = lines[i];
    let fields = splitFields(line.text, delimiter);
    for (let last = i + 1, joined = line.text; !fields && hasOpenQuote(joined); last++) {
      if (last >= Math.min(lines.length, i + MAX_JOINED)) break;
      joined += `\n${lines[last].text}`;
      fields = splitFields(joined, delimiter);
      if (fields) i = last;
    }
    fields ??= [line.text];
    rows.push({ ...line, fields, numbers: fields.map(isNumber) });
  }
  return rows;
}
