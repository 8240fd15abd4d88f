import { checkKnownOptions, integerIn, invalidOption, oneOf } from '../../core/options.js';
import type { JobOptions } from '../../core/steps.js';

/** A column of a text file: its name in the header, or its number, counted from 1. */
export type ColumnChoice = string | number;

/** What may stand between the fields of a text file. `' '` is any run of spaces and tabs. */
export type Delimiter = '\t' | ';' | '|' | ',' | ' ';

/** How files of points are read. By default a text file's layout is found from its content. */
export interface ReadOptions extends JobOptions {
  /** LAS: the classifications to keep, such as `[2]` for ground. Default: all. */
  readonly classes?: readonly number[];
  /** Text: the columns of x, y and z. */
  readonly columns?: readonly ColumnChoice[] | Readonly<Record<'x' | 'y' | 'z', ColumnChoice>>;
  /** Text: what separates the fields. */
  readonly delimiter?: Delimiter;
  /** Text: the decimal mark. The other of the two may then group thousands. */
  readonly decimal?: '.' | ',';
  /** Text: how many lines to ignore at the top. */
  readonly skipLines?: number;
  /** Text: a z that stands for a missing value, such as -9999. */
  readonly noData?: number;
}

/** Checked options. `axes` is 2 where only positions are wanted; z is then 0 for text. */
export interface ReadPlan extends ReadOptions {
  readonly columns?: readonly ColumnChoice[];
  readonly axes: 2 | 3;
}

/** In order of preference, where two read a file equally well. */
export const DELIMITERS: readonly Delimiter[] = ['\t', ';', '|', ',', ' '];

/** The options that mean nothing to a LAS file. */
export const TEXT_OPTIONS = ['columns', 'delimiter', 'decimal', 'skipLines', 'noData'] as const;

/** Checks the options, and copies those that the caller could change between passes. */
export function planReading(options: ReadOptions, axes: 2 | 3): ReadPlan {
  checkKnownOptions(options, ['classes', ...TEXT_OPTIONS, 'signal', 'onProgress']);
  const { classes, columns, delimiter, decimal, skipLines, noData } = options;
  if (delimiter !== undefined) oneOf('delimiter', delimiter, DELIMITERS);
  if (decimal !== undefined) oneOf('decimal', decimal, ['.', ',']);
  if (skipLines !== undefined) integerIn('skipLines', skipLines, 0);
  if (noData !== undefined && !Number.isFinite(noData))
    throw invalidOption('noData', 'a finite number', noData);
  return {
    ...options,
    axes,
    classes: classes === undefined ? undefined : checkClasses(classes),
    columns: columns === undefined ? undefined : checkColumns(columns, axes),
  };
}

function checkClasses(classes: unknown): number[] {
  if (!Array.isArray(classes) || classes.length === 0)
    throw invalidOption('classes', 'a list such as [2]', classes);
  return classes.map((value, i) => integerIn(`classes[${i}]`, value, 0, 255));
}

function checkColumns(columns: unknown, axes: 2 | 3): ColumnChoice[] {
  const { x, y, z } = Object(columns);
  const choices: unknown[] = Array.isArray(columns) ? columns : [x, y, z];
  if (choices.length !== axes || choices.includes(undefined)) {
    throw invalidOption(
      'columns',
      `the names or numbers of ${axes === 3 ? 'x, y and z' : 'x and y'}`,
      columns,
    );
  }
  return choices.map((choice, i) =>
    typeof choice === 'string' ? choice : integerIn(`columns[${i}]`, choice, 1),
  );
}
