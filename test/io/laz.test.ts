// The fixtures are seeded LAS files as PDAL compresses them: see fixtures/make-laz.ts.
import { readFileSync } from 'node:fs';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { Thread } from '../../src/cpu/thread.js';
import { createEngine } from '../../src/index.js';
import { openPoints, readPoints } from '../../src/io/index.js';
import { checkSurvivesDamage, mutations } from '../support/files.js';
import { lasFile } from '../support/las.js';
import { latticePoints, scannedFile } from '../support/laz.js';
import { expectSamePoints, samePoints } from '../support/same-points.js';

const fixture = (name) => readFileSync(new URL(`./fixtures/${name}.laz`, import.meta.url));

afterEach(() => vi.restoreAllMocks());

describe.each([
  ['format-3', { minor: 2, format: 3 }],
  ['format-8', { minor: 4, format: 8 }],
])('%s', (name, layout) => {
  const file = fixture(name);

  it('has the points that were compressed', () => expectSamePoints(file, scannedFile(2000, layout)));

  it('gives points or a SplineError when it is damaged', () => checkSurvivesDamage(mutations(file, 700), 60));
});

it('refuses a chunk in which one bit of the coordinates is wrong', async () => {
  const file = fixture('format-8');
  file[file.readUInt32LE(96) + 1000] ^= 4;
  await expect(readPoints(file)).rejects.toMatchObject({
    code: 'corrupt-file',
    message: 'input: chunk 1 of the compressed points is damaged',
  });
});

it('reads items of version 4, which code the point itself as version 3 does', async () => {
  const file = fixture('format-8');
  const record = file.indexOf('laszip encoded') + 52;
  for (let item = 0; item < file.readUInt16LE(record + 32); item++) file[record + 38 + 6 * item] = 4;
  await expectSamePoints(file, fixture('format-8'));
  file[record + 38] = 5;
  await expect(openPoints(file)).rejects.toThrow(/compressor 3, version 5/);
});

it('needs no WebAssembly, which a page may forbid', async () => {
  vi.stubGlobal('WebAssembly', undefined);
  const reading = readPoints(fixture('format-3')).finally(() => vi.unstubAllGlobals());
  expect((await reading).x.length).toBeGreaterThan(500);
});

describe('a file of many chunks', async () => {
  const file = fixture('lattice');
  const expected = await readPoints(lasFile(latticePoints()));
  const watchDecoding = () => {
    const calls = vi.spyOn(Thread.prototype, 'call');
    return () => new Set(calls.mock.contexts.filter((_, i) => calls.mock.calls[i][1] === 'decodeLaz'));
  };

  it.each([0, 2])('comes in order from %i workers, which then end', async (workers) => {
    const threads = watchDecoding();
    expect(samePoints(await readPoints(file, { workers }), expected)).toBe(true);
    expect(threads().size).toBe(workers);
    await expect.poll(() => [...threads()].some(({ alive }) => alive)).toBe(false);
  });

  it('comes whole even if a worker dies', async () => {
    const threads = watchDecoding();
    const onProgress = ({ fraction }) => fraction > 0.1 && [...threads()][0].stop('a test stopped it');
    expect(samePoints(await readPoints(file, { workers: 2, onProgress }), expected)).toBe(true);
  });

  it.each([0, 1])("is decoded on the %i workers of a fit's engine, and on no others", async (workers) => {
    const [threads, starts] = [watchDecoding(), vi.spyOn(Thread, 'start')];
    const engine = await createEngine({ backend: 'cpu', workers });
    const source = await openPoints(file, { workers: 2 });
    const { report } = await engine.fitScattered(source, { cells: [4, 4], smoothing: 1 });
    engine.destroy();
    expect([report.points, threads().size, starts.mock.calls.length]).toEqual([600_000, workers, workers]);
  });
});
