import { createInterface } from 'node:readline';
import type { RequestContext, RequestTrace } from '../lambda/cluster/connection/connection.js';
import { SECOND } from '../lambda/util/duration.js';
import { oneLine, truncate } from '../lambda/util/phrases.js';
import { print } from './print.js';

const ERASE_LINE = '\r\x1b[K';
const LONG_WAIT = 1.5 * SECOND;
let progressShown = false;

export function allowsEscapeCodes(stream: NodeJS.WriteStream): boolean {
  return stream.isTTY === true && !process.env.NO_COLOR && process.env.TERM !== 'dumb';
}

export function showProgress(line: string): void {
  if (!allowsEscapeCodes(process.stderr)) return;
  progressShown = true;
  // A line that wrapped could not be erased.
  void print('stderr', ERASE_LINE + truncate(oneLine(line), (process.stderr.columns || 80) - 1));
}

const waits = new Set<{ readonly what: string; readonly since: number; isTold?: true }>();
let ticker: NodeJS.Timeout | undefined;

/** Undefined where no person is watching, which spares the jobs the bookkeeping. */
export const watchWait: RequestContext['onWait'] = process.stderr.isTTY ? startWait : undefined;

function startWait(what: string): () => void {
  const wait = { what, since: Date.now() };
  if (waits.size === 0) ticker = setInterval(showLongestWait, SECOND / 2).unref();
  waits.add(wait);
  return () => {
    waits.delete(wait);
    if (waits.size === 0) clearInterval(ticker);
    if (Date.now() - wait.since >= LONG_WAIT) clearProgress();
  };
}

function showLongestWait(): void {
  const [wait] = waits;
  if (!wait || Date.now() - wait.since < LONG_WAIT) return;
  const seconds = Math.floor((Date.now() - wait.since) / SECOND);
  showProgress(`Waiting ${seconds} s for ${wait.what}`);
  // A line that cannot be erased is written once.
  if (!allowsEscapeCodes(process.stderr) && !wait.isTold) void print('stderr', `Waiting for ${oneLine(wait.what)}\n`);
  wait.isTold = true;
}

export function clearProgress(): void {
  if (progressShown) void print('stderr', ERASE_LINE);
  progressShown = false;
}

export function showRequest({ request, result, durationMs }: RequestTrace): void {
  clearProgress();
  void print('stderr', `${String(Math.round(durationMs)).padStart(6)} ms  ${oneLine(`${result}  ${request}`)}\n`);
}

export async function confirm(question: string): Promise<boolean> {
  if (!process.stdin.isTTY || !process.stderr.isTTY) return false;
  clearProgress();
  await print('stderr', `${question.split('\n').map(oneLine).join('\n')} [y/N] `);
  const input = createInterface({ input: process.stdin, terminal: false });
  const answer = await new Promise<string>((resolve) => input.once('line', resolve).once('close', () => resolve('')));
  input.close();
  return /^y(es)?$/i.test(answer.trim());
}
