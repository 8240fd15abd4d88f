import { type SplineError, show } from '../../../core/errors.js';
import type { ColumnChoice } from '../options.js';
import { countsRows, type Header } from './header.js';
import { lineError } from './lines.js';
import { axisOf, columnsCalled, columnsLike, familiesIn, heightColumns, isIdentifier } from './names.js';
import type { Table } from './table.js';

/** What is known when the columns are chosen. */
export interface Evidence {
  readonly name: string;
  readonly table: Table;
  readonly header: Header | undefined;
  readonly firstLine: number;
  readonly axes: 2 | 3;
  /** Receives what had to be assumed. */
  readonly warnings: string[];
}

/** The columns of x, y and perhaps z, counted from 0. */
export function chooseColumns(evidence: Evidence, choices: readonly ColumnChoice[] | undefined): number[] {
  const { header, table } = evidence;
  if (header && !header.fits && !choices?.every((choice) => typeof choice === 'number')) {
    const counts = `the header has ${header.names.length} names but the rows have ${table.width} fields`;
    throw refusal(evidence, 'ambiguous-input', `${counts}; give their numbers with the option "columns"`);
  }
  if (!choices) return header ? byName(evidence, header.names) : byPosition(evidence);
  const columns = choices.map((choice) => chosen(evidence, choice));
  if (new Set(columns).size === columns.length) return columns;
  throw refusal(evidence, 'invalid-option', `the option "columns" names one column twice: ${show(choices)}`);
}

function chosen(evidence: Evidence, choice: ColumnChoice): number {
  const names = evidence.header?.names ?? [];
  if (typeof choice === 'number') {
    const width = Math.max(evidence.table.width, names.length);
    if (choice <= width) return choice - 1;
    throw refusal(
      evidence,
      'invalid-option',
      `the option "columns" asks for column ${choice}, but there are ${width}`,
    );
  }
  const found = columnsCalled(names, choice);
  if (found.length === 1) return found[0];
  if (found.length > 1) throw undecided(evidence, `${found.length} columns are called ${show(choice)}`);
  const present = names.length > 0 ? `the columns are ${list(names)}` : 'there is no header, so give numbers';
  throw refusal(evidence, 'invalid-option', `the option "columns" asks for ${show(choice)}, but ${present}`);
}

function byName(evidence: Evidence, names: readonly string[]): number[] {
  const { name, table, header, axes, warnings } = evidence;
  const families = familiesIn(names);
  const positions =
    families.length > 0
      ? (['x', 'y'] as const).map((axis) => families.flatMap((family) => columnsLike(names, family[axis])))
      : hintedColumns(table, names);
  const named = [...positions, heightColumns(names)];
  const open = [0, 1, 2].slice(0, axes).filter((axis) => named[axis].length === 0);
  const spare = table.numeric.filter(
    (column) => !named.flat().includes(column) && !(column < names.length && isIdentifier(names[column])),
  );
  // Columns without a known name are taken in order, if there is no choice.
  const columns = named.slice(0, axes).map((found, axis) => {
    if (found.length === 1) return found[0];
    if (found.length === 0 && spare.length === open.length) return spare[open.indexOf(axis)];
    if (found.length === 0 && spare.length < open.length) {
      const problem = `no column of numbers is left for ${'xyz'[open[spare.length]]} among ${list(names)}`;
      throw undecided(evidence, `${problem}, in rows like ${show(table.typical[0].text)}`);
    }
    const problem = found.length > 1 ? 'more than one column could be' : 'no name says which column is';
    throw undecided(evidence, `${problem} ${'xyz'[axis]} among ${list(names)}`);
  });
  if (families.length > 0) return columns;
  const inOrder = columns.every((column, axis) => axis === 0 || column > columns[axis - 1]);
  const agree = columns.every((column, axis) => (axisOf(names[column] ?? '') ?? axis) === axis);
  if (!agree || (!inOrder && open.includes(0)) || new Set(columns).size < axes) {
    throw undecided(evidence, `it is not clear which of ${list(names)} are x and y`);
  }
  const [x, y] = columns.map((column) => show(names[column] ?? ''));
  warnings.push(
    `${name}, line ${header?.line}: x is taken to be ${x} and y to be ${y}; the option "columns" chooses others`,
  );
  return columns;
}

/** The columns whose names mention x and y, if both are mentioned. */
function hintedColumns({ numeric }: Table, names: readonly string[]): number[][] {
  const hinted = [0, 1].map((axis) => numeric.filter((column) => axisOf(names[column] ?? '') === axis));
  return hinted.every((columns) => columns.length > 0) ? hinted : [[], []];
}

function byPosition(evidence: Evidence): number[] {
  const { name, table, axes, firstLine, warnings } = evidence;
  const { numeric } = table;
  if (numeric.length < axes) {
    const problem = `there are ${numeric.length} columns of numbers, but ${axes} are needed`;
    throw refusal(
      evidence,
      'unsupported-format',
      `${problem}; if there are more, set the option "delimiter" or "columns"`,
    );
  }
  const surplus = `there are ${numeric.length} columns of numbers and no header`;
  if (numeric.length > 3 && (countsRows(table, numeric[0]) || labelsPoints(table))) {
    throw undecided(evidence, `${surplus}, and the first may be a point number`);
  }
  if (numeric.length >= 2 * axes && table.delimiter === ',' && mayBeSplitDecimals(table)) {
    throw undecided(evidence, `${surplus}, and the commas may also be decimal marks`);
  }
  const columns = numeric.slice(0, axes);
  const numbered = numeric.length > axes && table.typical.length > 3 && countsRows(table, numeric[0]);
  if (numeric.length > 3 || numbered || columns[axes - 1] >= axes) {
    const taken = columns.map((column, axis) => `${'xyz'[axis]} is column ${column + 1}`).join(', ');
    warnings.push(`${name}, line ${firstLine}: ${surplus}, so ${taken}; the option "columns" chooses others`);
  }
  return columns;
}

/** Whether the first numbers are whole and all different, before three with fractions, as in a surveyor's list. */
function labelsPoints({ typical, numeric }: Table): boolean {
  const hasFractions = (column: number): boolean =>
    typical.some(({ fields }) => /[.,]\d/.test(fields[column]));
  const labels = new Set(typical.map(({ fields }) => fields[numeric[0]]));
  return (
    labels.size === typical.length && !hasFractions(numeric[0]) && numeric.slice(1, 4).every(hasFractions)
  );
}

/** "1,5,2,25,3,0" is six whole numbers, or three with fractions. */
function mayBeSplitDecimals({ typical, numeric }: Table): boolean {
  return typical.every(({ fields }) =>
    numeric.every((column, i) => (i % 2 ? /^\d+$/ : /^-?\d+$/).test(fields[column])),
  );
}

function list(names: readonly string[]): string {
  return names.slice(0, 30).map(show).join(', ') + (names.length > 30 ? ', …' : '');
}

function undecided(evidence: Evidence, problem: string): SplineError {
  return refusal(evidence, 'ambiguous-input', `${problem}; choose with the option "columns"`);
}

function refusal(
  { name, header, firstLine }: Evidence,
  code: SplineError['code'],
  problem: string,
): SplineError {
  return lineError(code, name, header?.line ?? firstLine, problem);
}
