// Runs a case, or lists them: npm run bench -- CASE [ARGUMENT...]
// A case is a script bench/cases/CASE.ts that starts with a comment on what it measures and how it is called.
// It finds its arguments in `process.argv` as any script does. CASE.page.ts is a part of it that runs in Chrome.
import { readdirSync, readFileSync } from 'node:fs';

const folder = new URL('./cases/', import.meta.url);
const cases = readdirSync(folder).flatMap((file) => file.match(/^([\w-]+)\.ts$/)?.[1] ?? []);

function description(name: string): string {
  const [comment] = readFileSync(new URL(`${name}.ts`, folder), 'utf8').match(/^(\/\/.*\n)*/) ?? [''];
  return `${name}\n${comment.replace(/^\/\//gm, '   ')}`;
}

const [name] = process.argv.splice(2, 1);
if (cases.includes(name)) {
  await import(new URL(`${name}.ts`, folder).href);
} else {
  console.log(cases.sort().map(description).join('\n'));
  if (name !== undefined) {
    console.error(`There is no case "${name}".`);
    process.exitCode = 2;
  }
}
