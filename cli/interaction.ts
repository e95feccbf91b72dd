import { createInterface } from 'node:readline';
import type { RequestTrace } from '../lambda/cluster/connection/connection.js';
import { oneLine, truncate } from '../lambda/util/phrases.js';
import { print } from './print.js';

const ERASE_LINE = '\r\x1b[K';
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
