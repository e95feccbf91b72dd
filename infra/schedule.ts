import { Schedule } from 'aws-cdk-lib/aws-events';
import { HOUR, MINUTE } from '../lambda/util/duration.js';
import { numberFrom } from '../lambda/util/hash.js';
import type { ScheduledJob } from './settings/options.js';

/** A minute that the seed picks, so that a fleet is spread out and no cluster's time depends on another. */
function offsetOf(interval: number, seed: string): number {
  return numberFrom(seed) % (interval / MINUTE);
}

export function staggeredSchedule(interval: number, seed: string): Schedule {
  const offset = offsetOf(interval, seed);
  if (interval < HOUR) return Schedule.cron({ minute: `${offset}/${interval / MINUTE}` });
  const hours = interval / HOUR;
  const firstHour = Math.floor(offset / 60);
  return Schedule.cron({ minute: `${offset % 60}`, hour: hours === 24 ? `${firstHour}` : `${firstHour}/${hours}` });
}

/** The audit has none, since a second rule for each cluster would take large fleets past EventBridge's quota. */
export function hasHeartbeat(job: ScheduledJob, interval: number): boolean {
  return job === 'check' && interval > HOUR;
}

/** Hourly, and half an hour away from the runs. */
export function heartbeatSchedule(interval: number, seed: string): Schedule {
  return Schedule.cron({ minute: `${(offsetOf(interval, seed) + 30) % 60}` });
}
