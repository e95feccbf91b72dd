import { errorMessage } from '../util/phrases.js';
import { utcSchedule } from './calendar.js';
import { intervalSchedule, looksLikeInterval } from './interval.js';
import type { ParsedSchedule, Schedule, ScheduleText } from './schedule.js';
import { readSlmCron } from './slm-cron.js';
import { readTimeZone } from './time-zone.js';
import { readUnixCron } from './unix-cron.js';
import { zonedSchedule } from './zoned.js';

/** Never throws. A problem is a clause that can follow "the schedule cannot be read: ". */
export function parseSchedule(text: ScheduleText): ParsedSchedule {
  try {
    return { schedule: readSchedule(text) };
  } catch (error) {
    return { problem: errorMessage(error) };
  }
}

function readSchedule(text: ScheduleText): Schedule {
  const expression = text.expression.trim();
  const fields = expression.toUpperCase().match(/\S+/g) ?? [];
  if (text.dialect === 'unix') return zonedSchedule(readUnixCron(fields), readTimeZone(text.timeZone));
  if (looksLikeInterval(expression)) return intervalSchedule(expression, text.editedAt);
  return utcSchedule(readSlmCron(fields));
}
