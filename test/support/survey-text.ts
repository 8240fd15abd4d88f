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

/** The columns of a text with x, y and z on each line. */
export function parseSurvey(text) {
  const numbers = text.trim().split(/\s+/);
  const column = (offset) =>
    Float64Array.from({ length: numbers.length / 3 }, (_, i) => Number(numbers[3 * i + offset]));
  return { x: column(0), y: column(1), z: column(2) };
}
