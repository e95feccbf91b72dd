import type { Facts } from '../facts.js';
import type { CheckSettings } from '../options.js';
import type { Assessments } from './assessment.js';

export interface RunInput {
  readonly facts: Facts;
  readonly settings: CheckSettings;
  readonly now: number;
}

/** All that a check may go by. */
export interface CheckInput extends RunInput, Assessments {}
