import type { Delimiter } from '../options.js';

const COMMENT: RegExp = /^\s*(?:#(?!N\/A|[A-Z/0]+[!?])|\/\/|[%!>])+/;
const MISSING: RegExp =
  /^(?:|[-–—?.*]|--+|[+-]?nan(?:\(\w*\))?|-?1\.#(?:qnan|ind)0*|n\/?a|null|none|nil|nodata|missing|#n\/a|#[a-z/0]+[!?])$/i;

/** Single quotes cannot protect a delimiter, because an apostrophe may open any text. */
const SINGLE_QUOTED: RegExp = /^'([^']*)'$/;

/** The labels that spreadsheets give to a row of sums or means. */
export const SUMMARY_LABELS: readonly string[] = [
  'total',
  'totals',
  'subtotal',
  'grand total',
  'sum',
  'mean',
  'average',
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
