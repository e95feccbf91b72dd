import { readFileSync } from 'node:fs';
import { isScalar, parseDocument, visit } from 'yaml';
import { SettingsError } from '../settings/resolve.js';
import { decodeText } from '../util/decode.js';
import { errorMessage } from '../util/phrases.js';
import { checkQuery, type DrillQuery } from './query.js';

/** A list of queries, as YAML or JSON. */
export function readQueryFile(file: string): DrillQuery[] {
  const explained = <Value>(subject: string, read: () => Value): Value => {
    try {
      return read();
    } catch (error) {
      throw new SettingsError(`${subject} ${errorMessage(error)}`);
    }
  };
  const subject = `the query file ${file}`;
  const bytes = explained(`${subject} cannot be read:`, () => readFileSync(file));
  const list = explained(subject, () => parseList(decodeText(bytes)));
  return list.map((written, position) => explained(`query ${position + 1} in ${file}`, () => checkQuery(written)));
}

function parseList(text: string): unknown[] {
  const document = parseDocument(text.replace(/\r\n?/g, '\n'), { merge: true });
  const [fault] = [...document.errors, ...document.warnings];
  if (fault) throw new Error(`is neither YAML nor JSON: ${fault.message.split('\n')[0]?.replace(/:$/, '')}`);
  visit(document, {
    Pair(_, { key, value }) {
      // As text, 1.000 is refused; as a number it would be one, where its writer may have meant a thousand.
      if (String(key) === 'minHits' && isScalar(value) && /\.\d{3}$/.test(value.source ?? ''))
        value.value = value.source;
    },
  });
  const list: unknown = document.toJS();
  if (Array.isArray(list) && list.length > 0) return list;
  throw new Error('must hold a list of queries, such as [{"index": "orders", "minHits": 100}]');
}
