import { SplineError } from '../../src/core/errors.js';
import { transfer } from '../../src/cpu/transfer.js';

let spinning = 0;

export const SAMPLE_TASKS = {
  append(letter, state) {
    state.text = (state.text ?? '') + letter;
    return state.text;
  },
  *appendSlowly(letter, state) {
    for (const end = performance.now() + 40; performance.now() < end; )
      yield { stage: 'wait', fraction: 0.5 };
    return SAMPLE_TASKS.append(letter, state);
  },
  double(values) {
    const doubled = values.map((value) => 2 * value);
    return transfer(doubled, [doubled.buffer]);
  },
  *spin() {
    for (;;) {
      spinning++;
      yield { stage: 'spin', fraction: 0 };
    }
  },
  spins: () => spinning,
  refuseFrom({ index, first }) {
    if (index >= first) throw new SplineError('not-finite', `z[${index}] is NaN`);
  },
  exit: () => process.exit(3),
};
