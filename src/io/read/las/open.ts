import type { PointColumns } from '../../../core/scattered/points.js';
import { type ByteSource, readExactly } from '../byte-source.js';
import type { ReadPlan } from '../options.js';
import type { Batch, Reader, Tally } from '../reader.js';
import { type LasHeader, pointRoom, readHeader } from './header.js';
import { openLaz } from './laz.js';
import { coordinateSystem, readMetadata } from './metadata.js';
import { RecordDecoder, type Records } from './records.js';

const BLOCK_BYTES: number = 2 ** 21;
const WAVEFORM_FORMATS: readonly number[] = [4, 5, 9, 10];

/** Opens a LAS, LAZ or COPC file. COPC is LAZ whose chunks are the nodes of an octree, so it needs no more. */
export async function openLas(source: ByteSource, { classes }: ReadPlan): Promise<Reader> {
  const header = await readHeader(source);
  const metadata = await readMetadata(source, header);
  const { count, compressed } = header;
  const blocks = compressed
    ? await openLaz(source, header, metadata.laszip)
    : () => plainBlocks(source, header);
  return {
    file: { name: source.name, format: compressed ? (metadata.copc ? 'copc' : 'laz') : 'las', count },
    crs: coordinateSystem(header, metadata),
    async *batches(tally: Tally): AsyncGenerator<Batch> {
      const decoder = new RecordDecoder(header, classes);
      let [done, strays] = [0, 0];
      for await (const records of blocks()) {
        const points = decoder.decode(records);
        done += records.bytes.length / records.stride;
        if (compressed) strays += countStrays(points, header);
        yield { points, fraction: done / count };
      }
      const doubts = [
        strays > 0 && `${strays} points lie outside the bounds in the header, so the file may be damaged`,
        uncountedPoints(header),
        classes && absentClasses(classes, decoder.classCounts),
      ];
      for (const doubt of doubts) if (doubt) tally.warnings.push(`${source.name}: ${doubt}`);
    },
  };
}

async function* plainBlocks(source: ByteSource, header: LasHeader): AsyncGenerator<Records> {
  const { pointOffset, recordLength: stride, count } = header;
  const perBlock = Math.ceil(BLOCK_BYTES / stride);
  for (let first = 0; first < count; first += perBlock) {
    const length = stride * Math.min(perBlock, count - first);
    yield { bytes: await readExactly(source, pointOffset + first * stride, length, 'the points'), stride };
  }
}

/** LAZ has no checksum, but one wrong bit sends the rest of its chunk far astray. */
function countStrays({ x, y, z }: PointColumns, { min, max, scale }: LasHeader): number {
  const [low, high] = [min, max].map((corner, side) =>
    corner.map((value, axis) => value + (side ? 2 : -2) * Math.abs(scale[axis])),
  );
  let strays = 0;
  for (let i = 0; i < x.length; i++) {
    if (
      x[i] < low[0] ||
      x[i] > high[0] ||
      y[i] < low[1] ||
      y[i] > high[1] ||
      z[i] < low[2] ||
      z[i] > high[2]
    ) {
      strays++;
    }
  }
  return strays;
}

/** A writer that was interrupted leaves a count that is too low. Waveforms may rightly follow the points. */
function uncountedPoints(header: LasHeader): string | undefined {
  const { count, compressed, pointFormat } = header;
  const room = pointRoom(header);
  if (compressed || room <= count || (count > 0 && WAVEFORM_FORMATS.includes(pointFormat))) return undefined;
  return `the header counts ${count} points, and only those are read, but the file has room for ${room}`;
}

function absentClasses(classes: readonly number[], counts: Float64Array): string | undefined {
  const present = [...counts.keys()].filter((value) => counts[value] > 0);
  if (present.length === 0 || classes.some((value) => counts[value] > 0)) return undefined;
  return `no point has class ${classes.join(' or ')}; the classes in the file are ${present.join(', ')}`;
}
