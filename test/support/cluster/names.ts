import { hash } from 'node:crypto';
import type { ClusterState, Policy } from './state.js';

/** Looks like one of the servers' random ids, but is the same in every run. */
export function idFor(seed: string): string {
  return hash('sha256', seed, 'base64url').slice(0, 22);
}

export function slmNameTemplate(policy: Policy): string {
  return policy.nameTemplate ?? `<${policy.name.toLowerCase()}-{now/d}>`;
}

/** The name and metadata that the product's plugin gives a snapshot which the policy starts at that time. */
export function policySnapshot(
  product: ClusterState['product'],
  policy: Policy,
  time: number,
): { name: string; metadata: Record<string, unknown> } {
  const random = idFor(`${policy.name}@${time}`).toLowerCase();
  const own = policy.config?.metadata as object | undefined;
  if (product === 'elasticsearch') {
    const name = slmNameTemplate(policy)
      .replace(/^<|>$/g, '')
      .replace(/\{now[^{}]*(?:\{([^{}]*)\})?\}/g, (_, format = 'yyyy.MM.dd') => formatUtc(time, format));
    return { name: `${name}-${random}`, metadata: { ...own, policy: policy.name } };
  }
  const date = formatUtc(time, String(policy.config?.date_format ?? "yyyy-MM-dd't'HH:mm:ss"));
  const name = `${policy.name}-${date}-${random.replace(/[-_]/g, '0').slice(0, 8)}`.toLowerCase();
  return { name, metadata: { ...own, sm_policy: policy.name } };
}

function formatUtc(time: number, format: string): string {
  const [yyyy, MM, dd, HH, mm, ss] = new Date(time).toISOString().split(/\D/);
  const fields: Record<string, string | undefined> = { yyyy, MM, dd, HH, mm, ss };
  return format.replace(/'([^']*)'|yyyy|MM|dd|HH|mm|ss/g, (token, quoted) => quoted ?? fields[token]);
}
