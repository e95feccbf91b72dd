import { DAY, HOUR } from './cluster/index.js';
import { idFor } from './cluster/names.js';

export type Naming = (time: number, nth: number) => string;

const iso = (time: number) => new Date(time).toISOString().toLowerCase();
export const dayOf = (time: number) => iso(time).slice(0, 10).replaceAll('-', '.');
export const randomWord = (seed: unknown) =>
  idFor(String(seed))
    .toLowerCase()
    .replace(/[^a-z]/g, 'x');

/** How cron jobs and providers name snapshots. */
export const ORDERED_NAMES: Record<string, Naming> = {
  'ISO time': (time) => `backup-${iso(time).slice(0, 19)}`,
  "Curator's": (time) => `curator-${iso(time).replace(/\D/g, '').slice(0, 14)}`,
  "Amazon's": (time) => `${iso(time).slice(0, 19).replaceAll(':', '-')}.${randomWord(time)}`,
  'day first': (time) =>
    `s-${iso(time).slice(0, 10).split('-').reverse().join('-')}-${iso(time).slice(11, 16)}-${randomWord(time)}`,
  'epoch seconds': (time) => `snap_${Math.floor(time / 1000)}`,
  'local time, 9 hours ahead': (time) => `jst-${iso(time + 9 * HOUR).slice(0, 16)}`,
  numbered: (_, nth) => `snap-${nth}`,
};

/** Names that show no order, or a false one. */
export const MISLEADING_NAMES: Record<string, Naming> = {
  random: (time) => randomWord(time),
  shuffled: (_, nth) => `s${(nth * 7919) % 2003}`,
  'counting down': (_, nth) => `left-${9000 - nth}`,
  'the day alone': (time) => `daily-${dayOf(time)}-${randomWord(time)}`,
  'five days behind': (time) => `backup-${iso(time - 5 * DAY).slice(0, 19)}`,
  'keep until': (time) => `until-${iso(time + 30 * DAY).slice(0, 16)}`,
  'a 12-hour clock': (time) =>
    `h-${dayOf(time)}-${String(new Date(time).getUTCHours() % 12).padStart(2, '0')}-${randomWord(time)}`,
  'a random date': (time, nth) => `backup-${iso(time - ((nth * 7919) % 401) * DAY).slice(0, 19)}`,
};

/** As ILM and ISM name and tag the snapshot of one index. */
export const TIER_SNAPSHOTS = {
  ilm: (index: string, time: number) => ({
    name: `${dayOf(time)}-${index}-keep-30d-${idFor(index + time).toLowerCase()}`,
    indices: [index],
    startedAt: time,
  }),
  ism: (index: string, time: number) => ({
    name: `archive-${dayOf(time)}-${iso(time).slice(11, 23)}`,
    indices: [index],
    startedAt: time,
    metadata: { snapshot_created: 'Open Distro for Elasticsearch Index Management' },
  }),
  dlm: (index: string, time: number) => ({
    name: `dlm-frozen-${index}`,
    indices: [index],
    startedAt: time,
    metadata: { 'dlm-created': true },
  }),
};
