// What the comment after an example's `console.log` claims about its output.

const NUMBER = /(?<![\w.])(?:NaN|[-−]?(?:Infinity|\d+(?:\.\d+)?(?:e[-+]?\d+)?))(?!\w)/g;
const numberOf = (text) => Number(text.replace('−', '-'));

/** A decimal claims its digits, and a whole number the float32 precision of a GPU. "Near" allows a tenth. */
function agrees(claim, printed, loosely) {
  const [value, [, decimals, exponent = 0]] = [
    numberOf(claim),
    claim.match(/\d(?:\.(\d+))?(?:e(.+))?$/) ?? [],
  ];
  const digits = decimals || exponent ? 0.51 * 10 ** (exponent - (decimals?.length ?? 0)) : 1e-5;
  const tolerance = Math.max(digits, loosely ? Math.abs(value) / 10 : 0);
  return Object.is(value, printed) || Math.abs(value - printed) <= tolerance;
}

/**
 * Why `output` belies `comment`, if it does. The numbers before the comment's first colon must be printed in
 * that order, as must a lone word. NaN may be printed only where the comment speaks of it.
 */
export function belied(comment, output) {
  if (/\bundefined\b/.test(output)) return 'it printed undefined';
  if (/\bNaN\b/.test(output) && !comment.includes('NaN')) return 'it printed NaN';
  const [claim] = comment.split(': ');
  if (/^[A-Za-z]\w+$/.test(claim) && !output.includes(claim)) return `it did not print ${claim}`;
  const printed = (output.match(NUMBER) ?? []).map(numberOf);
  for (const each of claim.match(NUMBER) ?? []) {
    const at = printed.findIndex((value) => agrees(each, value, /\b(near|about)\b/i.test(claim)));
    if (at < 0) return `it did not print ${each}`;
    printed.splice(0, at + 1);
  }
  return undefined;
}

const PRINTER = `const printAt = (line) => (...values) => console.log(JSON.stringify([line, format(...values.map(
  (value) => (ArrayBuffer.isView(value) ? Array.from(value).join(', ') : value)))]));
import { format } from 'node:util';`;

/** The example, changed to print each output as JSON with the line that it came from. */
export function instrumented(code) {
  const lines = code.split('\n').map((line, index) => line.replaceAll('console.log(', `printAt(${index})(`));
  return [PRINTER, ...lines].join('\n');
}

/** A complaint for each line of `code` whose comment the output of `instrumented(code)` belies. */
export function complaints(code, stdout) {
  const outputs = stdout.match(/^\[\d+,".*/gm)?.map((line) => JSON.parse(line)) ?? [];
  return code.split('\n').flatMap((line, index) => {
    if (!line.includes('console.log(')) return [];
    const output = outputs.flatMap(([from, text]) => (from === index ? text : [])).join('\n');
    const reason = belied(line.match(/; \/\/ (.*)/)?.[1] ?? '', output);
    return reason ? `${line.trim()} — ${reason}, in: ${output}` : [];
  });
}
