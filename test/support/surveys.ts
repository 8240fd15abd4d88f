import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';

export const SURVEYS = [
  'glacier',
  'echosounder',
  'gravity',
  'riverbank',
  'baja',
  'sonar',
  'valley',
  'osborne',
];

/** The points of `surveys/NAME.xyz.gz` in a data folder. */
export function readSurvey(folder, name) {
  const text = gunzipSync(readFileSync(join(folder, 'surveys', `${name}.xyz.gz`))).toString();
  const numbers = text.trim().split(/\s+/);
  const column = (offset) =>
    Float64Array.from({ length: numbers.length / 3 }, (_, i) => Number(numbers[3 * i + offset]));
  return { x: column(0), y: column(1), z: column(2) };
}
