import * as v from 'valibot';
import { byteSize } from '../../settings/values.js';
import type { Connection, Outcome } from '../connection/connection.js';
import { type ClusterSettings, readClusterSettings } from './cluster-settings.js';

const DISK = 'cluster.routing.allocation.disk';
const DEFAULT_WATERMARK = '85%';
const RESERVE_WITHOUT_WATERMARKS = 1024 ** 3;

const nodeShape = v.object({
  roles: v.array(v.string()),
  fs: v.optional(
    v.object({
      total: v.object({ total_in_bytes: v.optional(v.number(), 0), available_in_bytes: v.optional(v.number(), 0) }),
    }),
  ),
});

/** For each node that can hold a copy, the bytes that it can take before it reaches its low disk watermark. */
export async function readDiskRoom(connection: Connection): Promise<Outcome<number[]>> {
  const [stats, settings] = await Promise.all([
    connection.ask({ path: ['_nodes', 'stats', 'fs'] }, v.object({ nodes: v.record(v.string(), nodeShape) })),
    readClusterSettings(connection),
  ]);
  if (!stats.ok) return stats;
  const value = Object.values(stats.value.nodes)
    .filter(({ roles }) => roles.some((role) => role.startsWith('data') && role !== 'data_frozen'))
    .map(({ fs }) =>
      fs ? Math.max(0, fs.total.available_in_bytes - reserveOf(fs.total.total_in_bytes, settings)) : 0,
    );
  return { ok: true, value };
}

/** A watermark is the share in use (`85%`, `0.85`) or the bytes to keep free (`50gb`). */
function reserveOf(diskBytes: number, settings: ClusterSettings): number {
  if (String(settings[`${DISK}.threshold_enabled`]) === 'false') return RESERVE_WITHOUT_WATERMARKS;
  const watermark = String(settings[`${DISK}.watermark.low`] ?? DEFAULT_WATERMARK);
  const bytes = bytesOf(watermark);
  if (bytes !== undefined) return bytes;
  const share = Number.parseFloat(watermark) / (watermark.endsWith('%') ? 100 : 1);
  const headroom = bytesOf(String(settings[`${DISK}.watermark.low.max_headroom`])) ?? Number.POSITIVE_INFINITY;
  return share <= 1 ? Math.min(headroom, Math.round(diskBytes * (1 - share))) : diskBytes;
}

function bytesOf(setting: string): number | undefined {
  return /^\d+(\.\d+)?([kmgt]b?|b)$/i.test(setting) ? byteSize.parse(setting) : undefined;
}
