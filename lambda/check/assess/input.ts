import type { Facts } from '../facts.js';
import type { CheckSettings } from '../options.js';
import type { Standings } from './assess.js';

/** All that a check may go by. */
export interface Case extends Standings {
  readonly facts: Facts;
  readonly settings: CheckSettings;
  readonly now: number;
}
