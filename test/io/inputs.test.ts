import { once } from 'node:events';
import { truncateSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, it, onTestFinished } from 'vitest';
import { openPoints, readPoints } from '../../src/io/index.js';
import { rowsOf, scratchFolder } from '../support/files.js';
import { lasFile } from '../support/las.js';

const TEXT = '1 2 3\n4 5 6\n';
const ROWS = [
  [1, 2, 3],
  [4, 5, 6],
];
const LARGE = lasFile(Array.from({ length: 100_000 }, (_, i) => ({ x: i, y: i, z: i })));

async function serve(handle) {
  const server = createServer(handle).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });
  return `http://127.0.0.1:${server.address().port}/points`;
}

it('reads blobs, bytes, streams, paths and URLs alike, whatever their names say', async () => {
  const path = join(scratchFolder(), 'really text.laz');
  writeFileSync(path, TEXT);
  const bytes = new TextEncoder().encode(TEXT);
  const url = await serve((_, response) => response.end(TEXT));
  const inputs = [
    new Blob([TEXT]),
    bytes,
    bytes.buffer,
    new Blob([TEXT]).stream(),
    path,
    pathToFileURL(path),
    url,
  ];
  expect(rowsOf(await readPoints(inputs))).toEqual(inputs.flatMap(() => ROWS));
});

it('a source can be read again, even from a stream', async () => {
  const source = await openPoints(new Blob([`${TEXT}7 8 NaN\n`]).stream());
  for (let pass = 0; pass < 2; pass++) {
    const rows = [];
    for await (const chunk of source()) rows.push(...rowsOf(chunk));
    expect(rows).toEqual(ROWS);
    expect(source.skipped).toBe(1);
  }
});

it('a server that serves ranges sends only the start until the points are read', async () => {
  let sent = 0;
  const url = await serve((request, response) => {
    const [from, to] = request.headers.range.match(/\d+/g).map(Number);
    sent += to + 1 - from;
    response.writeHead(206, { 'content-range': `bytes ${from}-${to}/${LARGE.length}` });
    response.end(LARGE.subarray(from, to + 1));
  });
  expect((await openPoints(url)).files).toEqual([{ name: url, format: 'las', count: 100_000 }]);
  expect(sent).toBeLessThan(LARGE.length / 10);
  expect(
    Buffer.from((await readPoints(url)).z.buffer).equals(Buffer.from((await readPoints(LARGE)).z.buffer)),
  ).toBe(true);
});

it('says why an input cannot be read, without the secrets of its URL', async () => {
  const folder = scratchFolder();
  const url = await serve((_, response) => response.writeHead(404).end());
  await expect(openPoints(join(folder, 'absent'))).rejects.toThrow(
    /absent cannot be read: there is no such file/,
  );
  await expect(openPoints(folder)).rejects.toThrow(/it is a folder/);
  await expect(openPoints(`${url}?key=secret`)).rejects.toMatchObject({
    code: 'unreadable-input',
    message: `${url} cannot be read: the server answered 404 Not Found`,
  });
  for (const input of [null, 7, {}, [], TEXT]) {
    await expect(openPoints(input)).rejects.toMatchObject({ code: 'invalid-argument' });
  }
});

it('a download that breaks off is not taken for a short file', async () => {
  const url = await serve((_, response) => {
    response.writeHead(200, { 'content-length': 1000 }).write(TEXT, () => response.destroy());
  });
  await expect(readPoints(url)).rejects.toMatchObject({ code: 'unreadable-input' });
});

it('notices a file that shrinks after it was opened', async () => {
  const path = join(scratchFolder(), 'points.las');
  writeFileSync(path, LARGE);
  const source = await openPoints(path);
  truncateSync(path, 1000);
  await expect(source()[Symbol.asyncIterator]().next()).rejects.toMatchObject({ code: 'source-changed' });
});

it('reports progress up to 1, and stops when aborted', async () => {
  const fractions = [];
  await readPoints([LARGE, LARGE], { onProgress: ({ fraction }) => fractions.push(fraction) });
  expect(fractions).toContain(0.5);
  expect(fractions.at(-1)).toBe(1);
  const controller = new AbortController();
  const options = { signal: controller.signal, onProgress: () => controller.abort('enough') };
  await expect(readPoints(LARGE, options)).rejects.toBe('enough');
});
