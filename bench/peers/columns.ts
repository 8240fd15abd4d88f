import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

export function readColumn(folder: string, name: string): Float64Array {
  const { buffer, byteOffset, length } = readFileSync(join(folder, `${name}.f64`));
  return new Float64Array(buffer, byteOffset, length / 8);
}

export function writeColumn(folder: string, name: string, values: Float64Array): void {
  writeFileSync(join(folder, `${name}.f64`), values);
}
