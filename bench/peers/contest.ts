// A tool's program is called with its key, a folder of columns and the most runs. It writes its answers to the column of
// that key, and prints its times and its peak memory as JSON.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';
import { rmsDifference } from '../../test/support/measures.js';
import { readColumn, writeColumn } from './columns.js';
import { PYTHON } from './python.js';
import { type Entry, TOOLS } from './tools.js';
import type { Workload } from './workloads.js';

export interface Outcome {
  /** The median of the warm runs. */
  readonly milliseconds: number;
  readonly mean: number;
  /** The time of the very first call. */
  readonly first: number;
  readonly runs: number;
  readonly peakBytes: number;
  readonly error?: number;
}

const here = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

/** Inside the package, so that it can import the package by name. */
const NODE_PROGRAM: string = here('../../out/bench/in-node.js');

/** Runs tools on workloads, each pair once. */
export class Contest {
  readonly #folder: string = mkdtempSync(join(tmpdir(), 'webgpu-splines-bench-'));
  readonly #outcomes: Map<string, Outcome | string> = new Map();

  readonly #mostRuns: string;

  constructor(mostRuns: number) {
    this.#mostRuns = String(mostRuns);
    // Compiled beforehand, so that no TypeScript loader counts as a tool's memory.
    const options = { bundle: true, format: 'esm', platform: 'node', packages: 'external' } as const;
    buildSync({ ...options, entryPoints: [here('in-node.ts')], outfile: NODE_PROGRAM });
  }

  /** The measurements, or why there are none. */
  run(entry: Entry, workload: Workload): Outcome | string {
    const key = `${entry} ${workload.name}`;
    const outcome = this.#outcomes.get(key) ?? this.#measure(entry, workload);
    this.#outcomes.set(key, outcome);
    return outcome;
  }

  /** The versions of the peers that are not npm packages. */
  versions(): string {
    const ask = (command: string, ...args: string[]): string =>
      spawnSync(command, args, { encoding: 'utf8' }).stdout?.trim() || 'missing';
    return `GMT ${ask('gmt', '--version')}, SciPy ${ask(PYTHON, '-c', 'import scipy; print(scipy.__version__)')}`;
  }

  close(): void {
    rmSync(this.#folder, { recursive: true });
  }

  #measure(entry: Entry, { name, columns, truth }: Workload): Outcome | string {
    const folder = join(this.#folder, name);
    if (mkdirSync(folder, { recursive: true })) {
      for (const [column, values] of Object.entries(columns)) writeColumn(folder, column, values);
    }
    const { program } = TOOLS[entry];
    const [command, ...args] = program.endsWith('.py')
      ? [PYTHON, '-B', here(program)]
      : [process.execPath, NODE_PROGRAM];
    const child = spawnSync(command, [...args, entry, folder, this.#mostRuns], { encoding: 'utf8' });
    if (child.status !== 0) {
      console.error(child.stderr);
      return (
        child.error?.message ??
        child.stderr.match(/^.*Error.*$/gm)?.at(-1) ??
        `it ended with ${child.signal ?? child.status}`
      );
    }
    const { first, times, peakBytes }: { first: number; times: number[]; peakBytes: number } = JSON.parse(
      child.stdout,
    );
    times.sort((a, b) => a - b);
    return {
      milliseconds: (times[(times.length - 1) >> 1] + times[times.length >> 1]) / 2,
      mean: times.reduce((sum, time) => sum + time) / times.length,
      first,
      runs: times.length,
      peakBytes,
      error: existsSync(join(folder, `${entry}.f64`))
        ? rmsDifference(readColumn(folder, entry), truth)
        : undefined,
    };
  }
}
