// Shows the example's source beside its picture, with the lines that use the library marked.
import { create, element } from '../shared/dom.js';
import source from './main.ts?raw';

const USES_LIBRARY: RegExp = /webgpu-splines|engine|ground\.update|readPoints/;

const lines: string[] = source.trimEnd().split('\n');
element('listing').append(
  ...lines.map((line) => create(USES_LIBRARY.test(line) ? 'mark' : 'span', `${line}\n`)),
);
