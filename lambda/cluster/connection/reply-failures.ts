import * as v from 'valibot';
import type { Advice } from '../../settings/connection-options.js';
import { parseJson } from '../../util/json.js';
import { privilegeFor } from '../privileges.js';
import { describeErrors, errorChain, type ServerError, withoutStackTrace } from '../server-errors.js';
import type { Authorization } from './authorization.js';
import type { Diagnosis } from './network-failures.js';

/** The API's errors, and those of Elastic Cloud's proxy (`ok`, `message`) and of Amazon's (`Message`). */
const errorBodyShape = v.object({
  error: v.optional(v.unknown()),
  ok: v.optional(v.boolean()),
  message: v.optional(v.string()),
  Message: v.optional(v.string()),
});

const CHECK_THE_HOST =
  "Check that the host, port and path prefix lead to the cluster's API, not to Kibana or a login page.";

export const PROVIDER_MANAGED: Diagnosis = {
  id: 'provider_managed',
  route: 'blocked',
  cause: "this is a serverless project, where snapshots are the provider's business and cannot be inspected",
  nextStep: "Rely on the provider's backup terms, and remove this watchdog.",
};

interface RefusedReply {
  readonly request: string;
  readonly status: number;
  readonly text: string;
  readonly location?: string;
  /** How we authenticated, if at all. */
  readonly sent?: Authorization['kind'] | 'a signature';
}

export function diagnoseRefusal(reply: RefusedReply, advice: Advice): Diagnosis {
  const parsed = v.safeParse(errorBodyShape, parseJson(reply.text));
  const body = parsed.success ? parsed.output : {};
  const errors = errorChain(body.error);
  // After its first line, Amazon's signature error quotes the request, session token included.
  const message = withoutStackTrace((body.Message ?? body.message ?? '').split('\n')[0] ?? '');
  const diagnosis =
    (body.ok === false ? fromCloudProxy(reply.status, message) : undefined) ??
    fromAmazon(reply.status, message, advice) ??
    fromStatus(reply, advice, errors, typeof body.error === 'string' ? withoutStackTrace(body.error) : message);
  return { ...diagnosis, httpStatus: reply.status, errors };
}

function fromCloudProxy(status: number, message: string): Diagnosis {
  const unreachable = (cause: string, nextStep: string): Diagnosis => ({
    id: 'cluster_unreachable',
    cause: `${cause} (HTTP ${status}: ${message})`,
    nextStep,
  });
  if (/^Forbidden/i.test(message)) {
    return unreachable(
      "Elastic Cloud's traffic filter turned this watchdog away",
      "Add the watchdog's outgoing address or its private link to the deployment's traffic filter.",
    );
  }
  if (/^Deleted resource/i.test(message)) {
    return unreachable(
      'Elastic Cloud says that this deployment was deleted',
      'If that was meant, remove this watchdog. If not, contact Elastic support at once.',
    );
  }
  if (/^Unknown (resource|deployment)/i.test(message)) {
    return unreachable(
      'Elastic Cloud knows no deployment at this address',
      "Copy the cloud ID or the Elasticsearch endpoint again from the deployment's page.",
    );
  }
  return unreachable(
    "Elastic Cloud's proxy could not reach the deployment",
    "Look at the deployment's health in Elastic Cloud.",
  );
}

function fromAmazon(status: number, message: string, { optionName }: Advice): Diagnosis | undefined {
  if (status === 401 && /is not allowed/.test(message)) {
    return {
      id: 'request_failed',
      route: 'blocked',
      cause: 'Amazon OpenSearch Service does not offer this call',
      nextStep: "Compare the request with Amazon's list of supported operations.",
    };
  }
  if (status === 403 && /not authorized to perform/.test(message)) {
    return {
      id: 'privilege_missing',
      cause: `AWS refused the request: ${message}`,
      nextStep: /anonymous/.test(message)
        ? `The request was not signed: set ${optionName('sigv4')}, and give no other credentials.`
        : "Allow es:ESHttpGet and es:ESHttpPost in the role and in the domain's access policy.",
    };
  }
  if (status === 403 && /signature|security token|Credential should be scoped/i.test(message)) {
    return {
      id: 'credentials_refused',
      cause: `AWS refused the signature: ${message}`,
      nextStep: `Check the AWS credentials, ${optionName('awsRegion')} and this machine's clock.`,
    };
  }
  return undefined;
}

function fromStatus(
  reply: RefusedReply,
  advice: Advice,
  errors: readonly ServerError[],
  plainError: string,
): Diagnosis {
  const { status } = reply;
  const [outer] = errors;
  if (status >= 300 && status < 400) {
    return {
      id: 'unexpected_reply',
      cause: `HTTP ${status}, a redirect to ${withoutStackTrace(reply.location?.replace(/[?#].*|(?<=\/\/).*@/gs, '') ?? 'nowhere')}, which is not followed`,
      nextStep: CHECK_THE_HOST,
    };
  }
  if (status === 401) return credentialsRefused(reply, advice);
  if (status === 403 && (outer === undefined || outer.type === 'security_exception'))
    return forbidden(reply, outer, advice);
  if (outer?.type === 'api_not_available_exception') return PROVIDER_MANAGED;
  if (outer) {
    return {
      id: 'request_failed',
      cause: describeErrors(errors),
      nextStep:
        status === 400 || status === 404
          ? CHECK_THE_HOST
          : `If it lasts, send ${reply.request} yourself and read the master node's log.`,
    };
  }
  if (/no handler found|Incorrect HTTP method/.test(plainError)) {
    return { id: 'request_failed', route: 'absent', cause: `HTTP ${status}, ${plainError}`, nextStep: CHECK_THE_HOST };
  }
  if (status === 429 || status >= 500) {
    return {
      id: 'request_failed',
      cause: `HTTP ${status}, ${plainError || describeForeignBody(reply.text)}`,
      nextStep: 'Check that the cluster is running and not overloaded, and the proxy or load balancer before it.',
    };
  }
  return notTheApi(`HTTP ${status}, ${plainError || describeForeignBody(reply.text)}`);
}

function credentialsRefused({ text, sent }: RefusedReply, advice: Advice): Diagnosis {
  const { optionName } = advice;
  const id = 'credentials_refused';
  const newKey = `Create a new key (${roleCommand(advice)} prints the request) and store it.`;
  if (/api key is expired/i.test(text)) return { id, cause: 'the API key has expired (HTTP 401)', nextStep: newKey };
  if (/has been invalidated/i.test(text))
    return { id, cause: 'the API key was invalidated (HTTP 401)', nextStep: newKey };
  if (!sent) {
    return {
      id,
      cause: 'the cluster wants credentials, and got none that it accepts (HTTP 401)',
      nextStep: `Give ${optionName('apiKey')}, or ${optionName('user')}.`,
    };
  }
  const aboutKeys =
    ' A key is the "encoded" value, or id:key. A bare secret is taken for one, so store a login as {"username": "...", "password": "..."}.';
  const nextStep = `Check that they are current and meant for this cluster.${sent === 'an API key' ? aboutKeys : ''}`;
  return { id, cause: `the credentials, ${sent}, were refused (HTTP 401)`, nextStep };
}

function forbidden({ request, text }: RefusedReply, error: ServerError | undefined, advice: Advice): Diagnosis {
  const reason = error?.reason ?? '';
  const action = /(?:action|no permissions for) \[([\w:/.*]{1,200})/.exec(reason)?.[1];
  const privilege = privilegeFor(request, action, reason);
  const named = privilege === undefined ? '' : `the privilege ${privilege}`;
  const fromApi = named ? `the credentials lack ${named}` : `HTTP 403, ${withoutStackTrace(reason)}`;
  return {
    id: 'privilege_missing',
    cause: error ? fromApi : `HTTP 403, ${describeForeignBody(text)}${named && `; the call needs ${named}`}`,
    nextStep: `${error ? 'Grant it' : 'Check the proxy before the cluster, then the role'}. ${roleCommand(advice)} prints the smallest role that works.`,
  };
}

function roleCommand({ role }: Advice): string {
  return `"es-snapshot-check role${role ? ` ${role}` : ''}"`;
}

export function notTheApi(what: string): Diagnosis {
  return { id: 'unexpected_reply', cause: `the reply is not the API's: ${what}`, nextStep: CHECK_THE_HOST };
}

/** Only a page's title is quoted: its body may repeat our headers. */
export function describeForeignBody(text: string): string {
  const start = text.slice(0, 4096).trim();
  if (start === '') return 'an empty body';
  if (!start.startsWith('<'))
    return /^[[{]/.test(start) ? 'JSON that is cut short or of another shape' : 'text that is not JSON';
  const title = /<title>([^<]{1,100})<\/title>/i.exec(start)?.[1];
  return title === undefined ? 'an HTML page' : `an HTML page titled "${title.trim()}"`;
}
