import { suspectFilesItem } from '../recovery-points/audit-records.js';
import type { RunContext } from '../runtime/context.js';
import { State } from '../state/state.js';
import { namingOf, type PathNaming } from './findings.js';
import type { StoreSettings } from './options.js';
import { dailySample } from './sample.js';
import type { BlobStore } from './storage/blob-store.js';
import { Storage } from './storage/storage.js';
import type { Site } from './survey/pass.js';
import { Progress } from './survey/progress.js';

/** One run's dealings with a repository. */
export interface Visit extends Pick<Site, 'storage' | 'sample' | 'progress'> {
  readonly deadline: number;
  readonly naming: PathNaming;
  /** The name in reports and in stored state. */
  readonly cluster: string;
  readonly state: State;
  /** Data files that an audit found corrupt. They are read again whatever the sample. */
  readonly suspects: readonly string[];
}

type VisitSettings = StoreSettings & { readonly readData: number; readonly clusterName: string | undefined };

export async function startVisit(store: BlobStore, settings: VisitSettings, context: RunContext): Promise<Visit> {
  const { deadline, onWait, onProgress } = context;
  const naming = namingOf(store);
  const cluster = settings.clusterName ?? naming.location;
  const state = new State(context.store);
  const suspects = (await state.read(suspectFilesItem(cluster)))?.files ?? [];
  const sample = dailySample(settings.readData, Date.now(), new Set(suspects));
  const storage = new Storage(store, settings, deadline, onWait);
  return { storage, sample, progress: new Progress(onProgress), deadline, naming, cluster, state, suspects };
}
