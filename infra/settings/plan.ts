import { resolveAuditSettings } from '../../lambda/audit/options.js';
import { resolveCheckSettings } from '../../lambda/check/options.js';
import { drillOptions, resolveDrillSettings } from '../../lambda/drill/options.js';
import { CLOUD_LOCATIONS, parseLocation } from '../../lambda/repository/storage/location.js';
import { rejectReversedAges } from '../../lambda/settings/ages.js';
import type { Settings } from '../../lambda/settings/declaration.js';
import { configKeyOf } from '../../lambda/settings/option-names.js';
import { fromObject, resolveSettings } from '../../lambda/settings/resolve.js';
import { formatDuration, HOUR } from '../../lambda/util/duration.js';
import { checkAccess } from './access.js';
import { whereKeyBelongs } from './misplaced-keys.js';
import {
  fleetOptions,
  type functionOptions,
  jobOptions,
  OPTIONAL_JOBS,
  optionsOf,
  type ScheduledJob,
} from './options.js';
import type { Section } from './section.js';

export type FunctionSettings = Settings<typeof functionOptions>;
export type FleetPlan = Settings<typeof fleetOptions>;

type JobPlan<Job extends ScheduledJob> = Settings<(typeof jobOptions)[Job]['deployment']> & {
  readonly environment: Readonly<Record<string, string>>;
};

/** The ages that the user gave, for the dashboard to draw. */
interface Ages {
  readonly warnAge: number | undefined;
  readonly critAge: number | undefined;
}

export type CheckPlan = JobPlan<'check'> & Ages & { readonly name: string };
export type AuditPlan = JobPlan<'audit'> & {
  readonly bucket: string;
  readonly basePath: string;
  readonly assumeRole: string | undefined;
};
export type DrillPlan = JobPlan<'drill'> & { readonly interval: number; readonly overdueAfter: number };

/** One cluster's settings, checked against each other. */
export interface WatchdogPlan {
  readonly check: CheckPlan;
  readonly audit?: AuditPlan;
  readonly drill?: DrillPlan;
}

/** The drill function wakes this often, to drill if one is due or to carry on with an unfinished one. */
const DRILL_INTERVAL = HOUR;

/** Each is a resource, and a template holds no more. */
const MAX_ADDRESSES = 500;

/** As the CDK writes a value that is known only at deployment. */
const TOKENS = /\$\{Token\[[^\]]*\]\}/g;
const ADDRESSES_OF_STORAGE = ['s3Endpoint', 'azureAccount', 'gcsEndpoint'];

/** Lambda allows 4 KB; the rest is kept for the names and links that the stack adds. */
const MAX_SETTINGS_BYTES = 3200;

export function planWatchdog(cluster: Section): WatchdogPlan {
  const [audit, drill] = OPTIONAL_JOBS.map((job) => cluster.child(job));
  const check = planCheck(cluster);
  const plan = { check, audit: audit && planAudit(audit), drill: drill && planDrill(drill, check) };
  const { ES_TARGET: target, ES_ALLOW_WRITABLE_REPO: isMeant } = plan.drill?.environment ?? {};
  if (drill && target !== undefined && target === plan.check.environment.ES_HOST && isMeant !== 'true') {
    throw drill.error('target', 'is the cluster itself; give a scratch cluster, or else "allowWritableRepo: true"');
  }
  return plan;
}

/** A job without a network of its own runs in the check's. */
export function networkOf(job: FunctionSettings, check: FunctionSettings): FunctionSettings {
  return job.subnets.length > 0 ? job : check;
}

export function planFleet(fleet: Section): FleetPlan {
  fleet.rejectListTokens(fleetOptions);
  const plan = fleet.settings(fleetOptions);
  const crowded = (['email', 'alertEmail'] as const).find((key) => plan[key].length > MAX_ADDRESSES);
  if (crowded)
    throw fleet.error(
      crowded,
      `has more than the ${MAX_ADDRESSES} addresses that a stack can hold; use a mailing list`,
    );
  requireTogether(fleet, plan, 'slackWorkspace', 'slackChannel');
  if (fleet.values.pagerDutyUrl && !plan.pagerDutySecret) throw fleet.error('pagerDutyUrl', 'needs pagerDutySecret');
  if (plan.notifySecretKey && !plan.notifySecret) throw fleet.error('notifySecretKey', 'needs notifySecret');
  if (plan.pageTopic !== undefined && plan.pageTopic === plan.alertTopic) {
    throw fleet.error('alertTopic', "must differ from pageTopic: each reports the other's failed deliveries");
  }
  return plan;
}

function planCheck(section: Section): CheckPlan {
  const plan = planJob(section, 'check', OPTIONAL_JOBS);
  const { name, interval, functionTimeout } = plan;
  if (name === undefined) throw section.error('name', 'is required: what alarms and alerts call the cluster');
  const literals = fromObject(section.literals(jobOptions.check.runtime));
  section.blame('warnAge', () => rejectReversedAges(resolveSettings(jobOptions.check.runtime, literals)));
  const { warnAge, critAge, timeout } = section.blame('requireIndex', () => resolveCheckSettings(literals));
  if (functionTimeout >= interval) throw section.error('functionTimeout', 'must be shorter than the interval');
  if (2 * timeout >= functionTimeout) {
    const limit = formatDuration(functionTimeout);
    throw section.error(
      'timeout',
      `leaves no time for _verify, which gets twice that; raise functionTimeout (${limit})`,
    );
  }
  const signing = checkAccess(section, plan, 'check');
  return { ...plan, name, warnAge, critAge, environment: { ...plan.environment, ...signing } };
}

function planAudit(section: Section): AuditPlan {
  const { runtime } = jobOptions.audit;
  const plan = planJob(section, 'audit');
  const {
    location = '',
    assumeRole,
    externalId,
  } = section.settings({ location: runtime.location, assumeRole: runtime.assumeRole, externalId: runtime.externalId });
  const withoutTokens = (name: string): string => name.replace(TOKENS, 'x');
  const place = section.blame('location', () => parseLocation(location.trim(), configKeyOf, withoutTokens));
  if (place.kind === 'folder') {
    throw section.error(
      'location',
      `must be one of ${CLOUD_LOCATIONS}; for a cluster without an audit, write "audit: false"`,
    );
  }
  const { kind: scheme, bucket, basePath } = place;
  // An address with a token in it is not parsed here, and its literal part would still reach the template.
  const withLogin = ADDRESSES_OF_STORAGE.find((key) => /[@?]/.test(String(section.values[key] ?? '')));
  if (withLogin) throw section.error(withLogin, 'may not hold a login');
  const { secret, secretKey, bucketKey } = plan;
  if (!secret && scheme !== 's3')
    throw section.error('secret', `is required: the secret with the credentials for ${scheme}://`);
  if (!secret && secretKey) throw section.error('secretKey', 'needs secret');
  if (assumeRole && scheme !== 's3') throw section.error('assumeRole', 'is only for an s3:// location');
  if (externalId && !assumeRole) throw section.error('externalId', 'needs assumeRole');
  if (bucketKey && (secret || assumeRole)) {
    const other = secret ? 'a secret' : 'a role to assume';
    throw section.error('bucketKey', `is for the function's role, which reads no bucket when there is ${other}`);
  }
  section.blame('warnAge', () => resolveAuditSettings(fromObject(section.literals(runtime))));
  return { ...plan, assumeRole, bucket, basePath };
}

function planDrill(section: Section, check: CheckPlan): DrillPlan {
  const { runtime } = jobOptions.drill;
  const plan = planJob(section, 'drill');
  const signing = checkAccess(section, { ...plan, subnets: networkOf(plan, check).subnets }, 'drill');
  const { target, targetCloudId, repo } = runtime;
  const required = section.settings({ target, targetCloudId, repo });
  section.blame('repo', () => resolveDrillSettings(fromObject({ ...section.literals(runtime), ...required })));
  const { every } = section.settings({ every: drillOptions.every });
  if (every < DRILL_INTERVAL) throw section.error('every', 'must be 1h or more: the function wakes hourly');
  const { overdueAfter = Math.max(2 * every, every + 3 * DRILL_INTERVAL) } = plan;
  if (overdueAfter <= every + DRILL_INTERVAL) {
    throw section.error('overdueAfter', `must exceed "every" (${formatDuration(every)}) by more than an hour`);
  }
  return { ...plan, interval: DRILL_INTERVAL, overdueAfter, environment: { ...plan.environment, ...signing } };
}

function planJob<Job extends ScheduledJob>(section: Section, job: Job, sections: readonly string[] = []): JobPlan<Job> {
  section.rejectUnknownKeys([...Object.keys(optionsOf(job)), ...sections], whereKeyBelongs);
  section.rejectListTokens(jobOptions[job].deployment);
  const settings = section.settings(jobOptions[job].deployment) as FunctionSettings;
  requireTogether(section, settings, 'subnets', 'securityGroups');
  const environment = section.environment(jobOptions[job].runtime);
  const bytes = Buffer.byteLength(JSON.stringify(environment));
  if (bytes > MAX_SETTINGS_BYTES) {
    const size = (key: string): number => JSON.stringify(section.values[key] ?? '').length;
    const [largest = ''] = Object.keys(jobOptions[job].runtime).sort((a, b) => size(b) - size(a));
    throw section.error(largest, `is too long: a function has room for ${MAX_SETTINGS_BYTES} bytes, not ${bytes}`);
  }
  return { ...settings, environment } as JobPlan<Job>;
}

function requireTogether<Plan>(section: Section, plan: Plan, ...keys: (keyof Plan & string)[]): void {
  const given = keys.find((key) => [plan[key] ?? []].flat().length > 0);
  const missing = keys.find((key) => [plan[key] ?? []].flat().length === 0);
  if (given && missing) throw section.error(given, `needs ${missing} too`);
}
