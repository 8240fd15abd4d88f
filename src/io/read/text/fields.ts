import type { Delimiter } from '../options.js';

/** A spreadsheet's error value, in any language: #N/A, #NV, #DIV/0!, #¡VALOR!, #NAME? */
const CELL_ERROR: string = String.raw`#(?:N/[ABD]|NV\b|[¡¿]?[\p{Lu}/0]+[!?])`;
const COMMENT: RegExp = new RegExp(String.raw`^\s*(?:(?!${CELL_ERROR})#|//|[%!>])+`, 'u');
const MISSING: RegExp = new RegExp(
  `^(?:${[
    // The dashes of Windows-1252 arrive as the control characters of Latin-1.
    String.raw`|[-–—\x96\x97?.]|--+|\*+`,
    String.raw`[+-]?nan(?:\(\w*\))?|-?1\.#(?:qnan|ind)0*`,
    String.raw`n/?a|null|none|nil|no ?data|missing|<na>|<null>|\\N`,
    CELL_ERROR,
  ].join('|')})$`,
  'iu',
);

/** Single quotes cannot protect a delimiter, because an apostrophe may open any text. */
const SINGLE_QUOTED: RegExp = /^'([^']*)'$/;

/** The labels that spreadsheets give to a row of statistics. */
export const SUMMARY_LABELS: readonly string[] = [
  ...['total', 'totals', 'subtotal', 'grand total', 'sum', 'summe', 'gesamt', 'somme', 'suma', 'count'],
  ...['mean', 'average', 'avg', 'mittelwert', 'moyenne', 'median', 'std', 'stdev', 'std dev'],
  ...['min', 'minimum', 'max', 'maximum'],
];

/** Whether a row that starts with `field` sums up the others. */
export function isSummaryLabel(field: string): boolean {
  return SUMMARY_LABELS.includes(field.toLowerCase().replace(/:$/, ''));
}

/** The text after a line's comment mark, or undefined if it has none. `>` starts a segment in GMT. */
export function commentText(line: string): string | undefined {
  const mark = COMMENT.exec(line);
  return mark ? line.slice(mark[0].length) : undefined;
}

/** Whether a text has an angle such as 12:30:00W, 12°30' or 45.5N. */
export function hasSexagesimal(text: string): boolean {
  return /\d(?:°\s?\d|['"°]?\s?[NSEW](?![\w+-]))/.test(text);
}

/** Whether a field is one of the usual ways to write "no value". */
export function isMissing(field: string): boolean {
  return MISSING.test(field);
}

/** The fields of a line, trimmed and without their quotes; undefined if a quote is not properly closed. */
export function splitFields(line: string, delimiter: Delimiter): string[] | undefined {
  const text = delimiter === ' ' ? line.trim() : line;
  const isBlank = (at: number): boolean => text[at] === ' ' || (text[at] === '\t' && delimiter !== '\t');
  const endsField = (at: number): boolean =>
    at >= text.length || text[at] === delimiter || (delimiter === ' ' && text[at] === '\t');
  const fields: string[] = [];
  for (let at = 0; at <= text.length; at++) {
    while (isBlank(at)) at++;
    const start = at;
    if (text[at] === '"') {
      at = closingQuote(text, at) + 1;
      if (at === 0) return undefined;
      const content = text.slice(start + 1, at - 1);
      fields.push(content.replaceAll('""', '"').trim());
      while (delimiter !== ' ' && isBlank(at)) at++;
      if (!endsField(at)) return undefined;
    } else {
      while (!endsField(at)) at++;
      fields.push(text.slice(start, at).trim().replace(SINGLE_QUOTED, '$1'));
    }
  }
  return fields;
}

/** Whether the quotes of a line do not pair up, as when a quoted field goes on in the next line. */
export function hasOpenQuote(line: string): boolean {
  return line.split('"').length % 2 === 0;
}

function closingQuote(text: string, opening: number): number {
  let at = text.indexOf('"', opening + 1);
  while (at >= 0 && text[at + 1] === '"') at = text.indexOf('"', at + 2);
  return at;
}
