const MIB = 1024 * 1024;

/** Beyond any of these a file is reported as not understood, never as damaged. docs/audit.md states them. */
export const LIMITS = {
  catalogueBytes: 256 * MIB,
  /** For a metadata file that is decoded, both as stored and decompressed. Others are only streamed. */
  metadataBytes: 64 * MIB,
  nesting: 1000,
  valuesInOneFile: 4_000_000,
  zstdWindowBytes: 8 * MIB,
  zstdBlocks: 10_000,
  shardsInOneIndex: 65_536,
} as const;
