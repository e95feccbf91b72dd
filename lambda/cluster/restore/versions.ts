/** A release, from the number that snapshots and indices record. */
interface Release {
  readonly product: 'Elasticsearch' | 'OpenSearch';
  readonly major: number;
  readonly label: string;
}

const OPENSEARCH_MASK = 0x08000000;
/** From 8.11 on, Elasticsearch records the number of a format, which several releases share. */
const FIRST_FORMAT_ID = 8_500_000;
/** OpenSearch 1 and 2 read what Elasticsearch wrote before they parted. */
const FIRST_ID_AFTER_FORK = 7_110_000;

function releaseOf(id: number): Release {
  const product = id & OPENSEARCH_MASK ? 'OpenSearch' : 'Elasticsearch';
  const number = id & ~OPENSEARCH_MASK;
  const [major = 0, minor, patch] = [1e6, 1e4, 1e2].map((unit) => Math.floor(number / unit) % 100);
  const isFormat = product === 'Elasticsearch' && id >= FIRST_FORMAT_ID;
  const label = isFormat
    ? `The release of Elasticsearch ${major} that took the snapshots (${major === 8 ? '8.11 or later, with ' : ''}index format ${id})`
    : `${product} ${major}.${minor}.${patch}`;
  return { product, major, label };
}

/** A server restores no snapshot of a later version, and no index that was created two major versions before it. */
export function describeTargets(takenBy: readonly number[], createdBy: readonly number[]): string {
  if (takenBy.length === 0) return 'The snapshots do not say which version took them.';
  const newestId = takenBy.reduce((a, b) => Math.max(a, b));
  const oldestId = createdBy.reduce((a, b) => Math.min(a, b), newestId);
  const [newest, oldest] = [releaseOf(newestId), releaseOf(oldestId)];
  // Elasticsearch 6 and 7 stand where OpenSearch 0 and 1 would.
  const lastOpenSearch = oldest.product === 'OpenSearch' ? oldest.major + 1 : oldest.major - 5;
  const lastMajor = Math.max(newest.major, newest.product === 'OpenSearch' ? lastOpenSearch : oldest.major + 1);
  const others = [
    newestId < FIRST_ID_AFTER_FORK && lastOpenSearch > 0 && ` So can OpenSearch, up to ${lastOpenSearch}.x.`,
    oldest.product === newest.product &&
      newest.product === 'Elasticsearch' &&
      oldest.major === 7 &&
      ' Elasticsearch 9 takes an index created in 7.x only with "index_settings": {"index.blocks.write": true}.',
  ];
  return `${newest.label} can take it, or a later one up to ${lastMajor}.x.${others.filter(Boolean).join('')}`;
}
