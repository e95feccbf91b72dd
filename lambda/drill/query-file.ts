import { isScalar, visit } from 'yaml';
import { SettingsError } from '../settings/resolve.js';
import { readYamlFile } from '../settings/yaml-file.js';
import { errorMessage } from '../util/phrases.js';
import { checkQuery, type DrillQuery } from './query.js';

/** A list of queries, as YAML or JSON. */
export function readQueryFile(file: string): DrillQuery[] {
  const { document, content } = readYamlFile(file);
  visit(document, {
    Pair(_, { key, value }) {
      // As text, 1.000 is refused; as a number it would be one, where its writer may have meant a thousand.
      if (isScalar(key) && key.value === 'minHits' && isScalar(value) && /\.\d{3}$/.test(value.source ?? ''))
        value.value = value.source;
    },
  });
  const list = content();
  if (!Array.isArray(list) || list.length === 0) {
    throw new SettingsError(`${file} must hold a list of queries, such as [{"index": "orders", "minHits": 100}]`);
  }
  return list.map((written, position) => {
    try {
      return checkQuery(written);
    } catch (error) {
      throw new SettingsError(`query ${position + 1} in ${file} ${errorMessage(error)}`);
    }
  });
}
