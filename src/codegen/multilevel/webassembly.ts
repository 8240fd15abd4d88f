// Inlines the module, so that no bundler has to be told where to find it.
import { toWebAssembly } from '../kernel/webassembly.js';
import { CPU_KERNELS } from './cpu-kernels.js';

export default async function generate(): Promise<string> {
  const base64 = Buffer.from(await toWebAssembly(CPU_KERNELS)).toString('base64');
  return `export const multilevelWasmBase64: string = '${base64}';\n`;
}
