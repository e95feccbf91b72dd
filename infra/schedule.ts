import { Schedule } from 'aws-cdk-lib/aws-events';
import { HOUR, MINUTE } from '../lambda/util/duration.js';
import { digestOf } from './names.js';

/** Runs at a minute that the seed picks, so that a fleet is spread out and no cluster's time depends on another. */
export function staggeredSchedule(interval: number, seed: string): Schedule {
  const offset = digestOf(seed).readUInt32BE() % (interval / MINUTE);
  if (interval < HOUR) return Schedule.cron({ minute: `${offset}/${interval / MINUTE}` });
  const hours = interval / HOUR;
  const firstHour = Math.floor(offset / 60);
  return Schedule.cron({ minute: `${offset % 60}`, hour: hours === 24 ? `${firstHour}` : `${firstHour}/${hours}` });
}
