import { blindFinding, describeFailure } from '../../cluster/blind.js';
import { isUnsupported } from '../../cluster/storage-faults.js';
import { formatBytes, listNames } from '../../util/phrases.js';
import { sum } from '../../util/sum.js';
import type { CheckInput } from '../assess/input.js';
import type { SizeFacts } from '../facts.js';
import { finding } from '../finding-ids.js';
import type { CheckSettings } from '../options.js';
import { notChecked, type Result } from './result.js';

const MIN_EARLIER_SAMPLES = 3;

/** Is the newest snapshot about as large as those before it? */
export function checkSize({ facts: { sizes }, settings }: CheckInput): Result[] {
  if (!sizes) return [notChecked('size', `it needs stored state, from ${settings.optionName('stateFile')}`)];
  if (sizes.length === 0) return [notChecked('size', 'there is no current snapshot')];
  return sizes.flatMap((size) => checkOne(size, settings));
}

function checkOne({ subject, snapshot, history, failure, skipped }: SizeFacts, settings: CheckSettings): Result[] {
  if (failure)
    return [
      isUnsupported(failure)
        ? notChecked('size', describeFailure(failure), subject)
        : blindFinding(failure, 'size', subject),
    ];
  if (skipped || !history) return [notChecked('size', skipped ?? 'not measured', subject)];
  const earlier = history.samples.map(([, bytes]) => bytes);
  const newest = earlier.pop() ?? 0;
  if (earlier.length < MIN_EARLIER_SAMPLES)
    return [notChecked('size', `its history needs ${MIN_EARLIER_SAMPLES + 1} snapshots`, subject)];
  const tolerance = settings.sizeDeviation / 100;
  const mean = sum(earlier) / earlier.length;
  const deviation = newest / mean - 1;
  const steps = history.steps.filter(({ bytes }) => Math.sign(bytes) === Math.sign(deviation));
  // Steady growth and ILM's routine work move a snapshot off the mean too, and leave no step behind.
  const isUnexplained = Math.abs(sum(steps.map(({ bytes }) => bytes))) > (tolerance / 2) * mean;
  if (!Number.isFinite(deviation) || Math.abs(deviation) <= tolerance || !isUnexplained) return [];
  const culprits = steps.flatMap(({ indices }) => indices);
  const message =
    `Snapshot ${snapshot} is ${formatBytes(newest)}, ${Math.round(Math.abs(deviation) * 100)}% ${deviation < 0 ? 'below' : 'above'} ` +
    `the 30-day mean of ${subject} (${formatBytes(mean)})${culprits.length > 0 ? `: ${listNames(culprits, 10)}` : ''}.`;
  const ifUnwanted =
    deviation < 0
      ? 'If data was lost, restore it before retention deletes the older snapshots.'
      : 'Find what wrote so much, and check the room in the storage.';
  return [
    finding('size_deviation', {
      subject,
      message,
      nextStep: `${ifUnwanted} If the change was meant, give ${settings.optionName('mute')} size_deviation:${subject} until the mean has followed.`,
    }),
  ];
}
