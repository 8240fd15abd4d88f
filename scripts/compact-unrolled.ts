// Rewrites unrolled arithmetic so that it compresses better in a bundle. The operations and their order stay
// the same, and an optimising compiler undoes both changes.

const FUNCTION: RegExp = /^export function [\s\S]*?^\}/gm;
const BLOCK: RegExp = /^ {2}\{\n[\s\S]*?^ {2}\}/gm;
const OFFSET: RegExp = /(?<=At \+ )\d+/g;
const TEMPORARY: RegExp = /\bt\d+\b/g;

/** Blocks that differ only in their offsets become the same text, after a line that sets the offsets. */
function nameOffsets(source: string): string {
  const names = new Set<string>();
  const rewritten = source.replace(BLOCK, (block) => {
    const offsets = [...new Set(block.match(OFFSET))];
    for (const k of offsets.keys()) names.add(`k${k}`);
    const settings = offsets.map((offset, k) => `k${k} = ${offset};`).join(' ');
    return `  ${settings}\n${block.replace(OFFSET, (offset) => `k${offsets.indexOf(offset)}`)}`;
  });
  return rewritten.replace('\n', `\n  let ${[...names].join(', ')};\n`);
}

/** Straight-line code takes over the variables that it has finished with, so fewer names have to be spelt. */
function reuseTemporaries(source: string): string {
  const lines = source.split('\n');
  const lastUse = new Map(
    lines.flatMap((line, at) => (line.match(TEMPORARY) ?? []).map((name) => [name, at])),
  );
  const renamed = new Map<string, string>();
  const free: string[] = [];
  const rewrite = (line: string, at: number): string => {
    const [declared, ...read] = line.match(TEMPORARY) ?? [];
    if (!line.startsWith(`  const ${declared} = `)) return line;
    for (const name of new Set(read.reverse()))
      if (lastUse.get(name) === at) free.push(renamed.get(name) ?? name);
    const spare = free.pop();
    if (spare) renamed.set(declared as string, spare);
    return line.replace('const ', spare ? '' : 'let ');
  };
  return lines
    .map(rewrite)
    .join('\n')
    .replace(TEMPORARY, (name) => renamed.get(name) ?? name);
}

/** `source` holds functions of one statement a line, with temporaries `t0`, `t1`… in blocks or in none. */
export function compactUnrolled(source: string): string {
  return source.replace(FUNCTION, (each) => (each.match(BLOCK) ? nameOffsets(each) : reuseTemporaries(each)));
}
