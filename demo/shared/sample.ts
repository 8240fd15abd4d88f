/** Heights near the Jacksboro fault. See sample/README.md. */
export const SAMPLE_URL: URL = new URL('../../sample/jacksboro.csv', import.meta.url);
