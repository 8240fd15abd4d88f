// Times this library beside GMT, SciPy, Delaunator and cubic-spline on the same seeded data, and prints a
// Markdown table. Usage: npm run bench -- peers [--data FOLDER] [--runs N] [ROW...]
import { availableParallelism, cpus } from 'node:os';
import { Command } from 'commander';
import { Contest, type Outcome } from '../peers/contest.js';
import { ROWS, type Row } from '../peers/rows.js';
import { type Entry, TOOLS } from '../peers/tools.js';
import type { Workload } from '../peers/workloads.js';

const program = new Command('npm run bench -- peers')
  .argument('[rows...]', `any of ${Object.keys(ROWS).join(', ')}; by default all`)
  .option('--data <folder>', 'the folder that holds surveys/NAME.xyz.gz', process.env.SPLINES_DATA)
  .option('--runs <count>', 'the most timed calls of each tool, within 3 seconds', Number, 15)
  .parse();
const { data, runs: mostRuns } = program.opts<{ data?: string; runs: number }>();
if (!(Number.isInteger(mostRuns) && mostRuns > 0)) program.error('--runs must be a positive integer');
const chosen: string[] = program.args.length > 0 ? program.args : Object.keys(ROWS);
for (const name of chosen) {
  if (!Object.hasOwn(ROWS, name))
    program.error(`"${name}" is not a row; use ${Object.keys(ROWS).join(', ')}`);
}

const contest = new Contest(mostRuns);
const timed: Set<Entry> = new Set();

const MEASURES: readonly string[] = ['Median', 'Mean', 'First call', 'Runs', 'RMS error', 'Peak memory'];
const HEADINGS: readonly string[] = ['Work', 'Tool', ...MEASURES, 'Ours is faster by', 'Target'];

function print(...cells: string[]): void {
  console.log(`| ${HEADINGS.map((_, i) => cells[i] ?? '').join(' | ')} |`);
}

function figure(value: number): string {
  return Number(value.toPrecision(3)).toLocaleString('en', { maximumFractionDigits: 6 });
}

function verdict(ratio: number, target?: number): string {
  return target === undefined ? '' : `${target}×: ${ratio >= target ? 'met' : 'MISSED'}`;
}

function errorVerdict({ error = NaN }: Outcome, most?: number): string {
  return most === undefined ? '' : `error ≤ ${most.toExponential()}: ${error <= most ? 'met' : 'MISSED'}`;
}

function measures({ milliseconds, mean, first, runs, error, peakBytes }: Outcome): string[] {
  return [
    ...[milliseconds, mean, first].map((time) => `${figure(time)} ms`),
    `${runs}`,
    error?.toExponential(1) ?? '',
    `${Math.round(peakBytes / 2 ** 20)} MiB`,
  ];
}

/** Prints one line for each entry. Returns how many times as long the row's first peer took as our first. */
function compare(
  { ours, peers, mostError }: Row,
  title: string,
  workload: Workload,
  target?: number,
): number {
  const times = new Map<Entry, number>();
  for (const entry of [...ours, ...peers]) {
    const outcome = contest.run(entry, workload);
    const work = entry === ours[0] ? title : '';
    if (typeof outcome === 'string') {
      print(work, TOOLS[entry].name, `not run: ${outcome}`);
      process.exitCode = 1;
      continue;
    }
    timed.add(entry);
    times.set(entry, outcome.milliseconds);
    const ratio = outcome.milliseconds / (times.get(ours[0]) ?? NaN);
    const lead = peers.includes(entry) ? `${figure(ratio)}×` : '';
    print(
      work,
      TOOLS[entry].name,
      ...measures(outcome),
      lead,
      entry === ours[0]
        ? errorVerdict(outcome, mostError)
        : verdict(ratio, entry === peers[0] ? target : undefined),
    );
  }
  return (times.get(peers[0]) ?? NaN) / (times.get(ours[0]) ?? NaN);
}

function runRow(row: Row): void {
  if ('workload' in row) compare(row, row.title, row.workload(), row.target);
  else if (data === undefined) print(row.title, '', 'not run: give --data FOLDER');
  else compareParts(row, data);
}

function compareParts(row: Extract<Row, { parts: unknown }>, folder: string): void {
  const ratios = row.parts.map((part) => compare(row, `Fit ${part}`, row.workloadOf(folder, part)));
  const mean = ratios.reduce((product, ratio) => product * ratio) ** (1 / ratios.length);
  print(
    row.title,
    'geometric mean',
    ...MEASURES.map(() => ''),
    `${figure(mean)}×`,
    verdict(mean, row.target),
  );
}

console.log(
  `${cpus()[0]?.model}, ${availableParallelism()} cores, Node ${process.versions.node}, ${contest.versions()}. Ours is the CPU backend.\n`,
);
print(...HEADINGS);
print('---', '---', ...MEASURES.map(() => '---:'), '---:', '---');
try {
  for (const name of chosen) runRow(ROWS[name]);
} finally {
  contest.close();
}
console.log(`
Each tool runs in a process of its own, on binary float64 input. All but GMT have their input in memory, are
called twice, and are then timed up to ${mostRuns} times. Ratios are of medians. The mean also shows the calls whose result
needs fresh pages from the system: NumPy asks for huge pages, and Node does not. Ours may use every core where
the call is on the engine; the peers use one. Peak memory is the whole process, with its runtime, its input and
all its runs. Errors are against the true function away from the data, or for a survey at the tenth of its points
that no tool sees.

What each time includes:
`);
for (const entry of timed) console.log(`- ${TOOLS[entry].name}: ${TOOLS[entry].includes}`);
