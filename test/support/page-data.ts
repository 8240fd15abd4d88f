// Reads the data folder from a page: in test/data/*.gpu.test.ts, and under scripts/in-chrome.ts.
import { parseSurvey } from './survey-text.js';

export { SURVEYS } from './survey-text.js';

/** The response for a file of the data folder. */
export async function fetchData(path) {
  const response = await fetch(`/data-folder/${path}`);
  if (!response.ok) throw new Error(`${path} is not in the data folder`);
  return response;
}

/** The points of `surveys/NAME.xyz.gz`. */
export async function loadSurvey(name) {
  const { body } = await fetchData(`surveys/${name}.xyz.gz`);
  return parseSurvey(await new Response(body.pipeThrough(new DecompressionStream('gzip'))).text());
}
