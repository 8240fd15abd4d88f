// Times the shaders on SwiftShader against one CPU thread, both in Chrome: npm run bench -- software-gpu [filter]
// SwiftShader is software. These times show that a kernel wastes no work, and say nothing about a GPU.
import { inChrome } from '../../scripts/in-chrome.js';

const page = new URL('./software-gpu.page.ts', import.meta.url);
console.log('SwiftShader (software, on all cores) against one CPU thread: warm medians, transfers included.');
console.table(await inChrome(page, 'compare', [process.argv[2] ?? '']));
