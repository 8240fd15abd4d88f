import { type ByteSource, gunzip, piecesOf, unsupported } from '../byte-source.js';
import type { ReadPlan } from '../options.js';
import type { Batch, Reader, Tally } from '../reader.js';
import { BodyParser } from './body.js';
import { commentText } from './fields.js';
import { checkOpening, screened } from './foreign.js';
import { findLayout } from './layout.js';
import {
  asciiCompatible,
  coalesce,
  decodeLine,
  endOfLine,
  LineTooLong,
  lineTooLong,
  nextLine,
  wholeLines,
} from './lines.js';
import type { Line } from './table.js';

const BLOCK_BYTES: number = 2 ** 19;
/** The layout is found from this many lines that are not blank or comments, or from this many characters. */
const SAMPLE = { lines: 200, characters: 2 ** 17 } as const;
/** Only the last comments above the data can be its header. */
const KEPT_COMMENTS: number = 20;
/** The most blank lines and comments at the top. */
const MAX_PREAMBLE: number = 2 ** 16;

/** Opens a text file, which is read in blocks of about `blockBytes`. */
export async function openText(
  source: ByteSource,
  gzipped: boolean,
  plan: ReadPlan,
  blockBytes: number = BLOCK_BYTES,
): Promise<Reader> {
  const { name } = source;
  const blocks = (onRead: (bytes: number) => void = () => {}): AsyncIterable<Uint8Array> => {
    const stored = counted(piecesOf(source, blockBytes), onRead);
    return wholeLines(
      asciiCompatible(screened(source, gzipped ? coalesce(gunzip(name, stored), blockBytes) : stored)),
    );
  };
  const top = await topLines(source, blocks(), plan.skipLines ?? 0);
  checkOpening(source, top);
  const layout = findLayout(name, top, plan);
  return {
    file: { name, format: 'text' },
    crs: layout.geographic ? { geographic: true } : undefined,
    async *batches(tally: Tally): AsyncGenerator<Batch> {
      const parser = new BodyParser(layout);
      let done = 0;
      try {
        for await (const block of blocks((bytes) => (done += bytes))) {
          yield { points: parser.parse(block), fraction: done / (source.knownSize ?? Infinity) };
        }
      } catch (error) {
        throw error instanceof LineTooLong ? lineTooLong(name, parser.line) : error;
      }
      parser.finish(tally);
    },
  };
}

async function* counted(
  pieces: AsyncIterable<Uint8Array>,
  onRead: (bytes: number) => void,
): AsyncGenerator<Uint8Array> {
  for await (const piece of pieces) {
    onRead(piece.length);
    yield piece;
  }
}

async function topLines(
  source: ByteSource,
  blocks: AsyncIterable<Uint8Array>,
  skipLines: number,
): Promise<Line[]> {
  const lines: Line[] = [];
  let [number, rows, characters] = [0, 0, 0];
  try {
    for await (const block of blocks) {
      for (let at = 0, end = 0; at < block.length; at = nextLine(block, end)) {
        end = endOfLine(block, at);
        if (++number <= skipLines) continue;
        if (rows === SAMPLE.lines || characters > SAMPLE.characters || number > skipLines + MAX_PREAMBLE)
          return lines;
        const text = decodeLine(block.subarray(at, end));
        if (text.includes('\0'))
          throw unsupported(source, `it is not LAS, LAZ or text: line ${number} is binary`);
        if (text.trim() === '') continue;
        const isRow = commentText(text) === undefined;
        if (isRow || text.length < SAMPLE.characters / KEPT_COMMENTS) lines.push({ number, text });
        if (isRow) rows++;
        if (rows > 0) characters += text.length;
        else if (lines.length > KEPT_COMMENTS) lines.shift();
      }
    }
  } catch (error) {
    throw error instanceof LineTooLong ? lineTooLong(source.name, number + 1) : error;
  }
  return lines;
}
