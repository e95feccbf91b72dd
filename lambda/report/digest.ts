import * as v from 'valibot';
import { SEVERITY_ORDER, STATUS_CODES, type Status, statusOf } from './finding.js';

const MAX_PROBLEMS = 10;

const text = v.optional(v.string());
const link = v.fallback(v.optional(v.pipe(v.string(), v.regex(/^https?:\/\/\S+$/))), undefined);

const findingShape = v.object({
  id: v.string(),
  severity: v.picklist(SEVERITY_ORDER),
  subject: text,
  message: v.string(),
  brief: text,
  nextStep: v.string(),
  muted: v.optional(v.literal(true)),
});

/** As much of an alert's JSON as a person is shown. It has the same keys, so it reads an alert and its own stored copy alike. */
export const digestShape = v.object({
  alert: v.picklist(['problem', 'reminder', 'recovery']),
  label: v.picklist(Object.keys(STATUS_CODES) as Status[]),
  job: v.string(),
  cluster: v.string(),
  /** Epoch seconds. */
  timestamp: v.number(),
  messages: v.pipe(
    v.array(v.string()),
    v.transform((messages) => messages.slice(0, 1)),
  ),
  /** Only those that set the status, worst first. */
  findings: v.pipe(
    v.array(findingShape),
    v.transform((findings) => findings.filter((finding) => statusOf(finding) !== 'OK').slice(0, MAX_PROBLEMS)),
  ),
  problemCount: v.optional(v.number(), 0),
  blind: v.optional(v.boolean(), true),
  lastGoodBackup: v.optional(v.object({ repository: v.string(), snapshot: v.string(), startedAt: v.string() })),
  protection: text,
  links: v.optional(v.object({ dashboard: link, log: link, runbook: link }), {}),
});

export type Digest = v.InferOutput<typeof digestShape>;
export type AlertKind = Digest['alert'];

/** The runbook is a page with a heading for each finding id. */
export type Links = Digest['links'];
