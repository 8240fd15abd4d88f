import { toTypeScript } from '../kernel/typescript.js';
import { CPU_KERNELS } from './cpu-kernels.js';

export default function generate(): string {
  return CPU_KERNELS.map(toTypeScript).join('\n');
}
