import { oneLine } from '../util/phrases.js';
import { describeFinding, describeNotChecked } from './describe.js';
import type { PrintedRequest, Report } from './report.js';
import { wrap } from './wrap.js';

const WIDTH = 118;

/** For the Dev Tools console. All but the requests is comments, so the whole text can be pasted. */
export function renderConsole(report: Report): string {
  const { notes = [], steps = [] } = report.script ?? {};
  const outcome =
    steps.length > 0 ? 'Read these findings before you send the requests below.' : 'There are no requests to send.';
  const sections = [
    comment(`${report.status}: ${report.status === 'OK' ? report.headline : outcome}`),
    report.findings.flatMap(describeFinding).flatMap(comment),
    [...notes, ...describeNotChecked(report)].flatMap(comment),
    ...steps.map(({ purpose, requests }, position) => [
      ...comment(`${position + 1}. ${purpose}`),
      ...requests.flatMap(requestLines),
    ]),
  ];
  return `${sections.flatMap((lines) => (lines.length > 0 ? lines.join('\n') : [])).join('\n\n')}\n`;
}

function comment(text: string): string[] {
  return wrap(oneLine(text), WIDTH).map((line, position) => `# ${position > 0 ? '  ' : ''}${line}`);
}

function requestLines({ method, path, body }: PrintedRequest): string[] {
  return [`${method} ${path}`, ...(body ? [inert(JSON.stringify(body, null, 2))] : [])];
}

/** The console fills in `${name}` even inside a string, and a terminal obeys control characters that JSON allows. */
function inert(json: string): string {
  const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return json.replace(/\$(?=\{)|[\u007f-\u009f\u2028-\u202e\u2066-\u2069]/g, escaped);
}
