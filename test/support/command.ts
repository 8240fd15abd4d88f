import { Readable, Writable } from 'node:stream';
import { runCommand } from '../../src/cli/program.js';

/** Runs the command in this process, and returns its exit code and what it printed. */
export async function command(args, { stdin = '', isTTY = false } = {}) {
  const printed = { stdout: '', stderr: '' };
  const [stdout, stderr] = ['stdout', 'stderr'].map(
    (name) =>
      new Writable({
        write(chunk, _, done) {
          printed[name] += chunk;
          done();
        },
      }),
  );
  const streams = {
    stdin: Readable.from([Buffer.from(stdin)]),
    stdout,
    stderr: Object.assign(stderr, { isTTY }),
  };
  return { code: await runCommand(args, streams), ...printed };
}
