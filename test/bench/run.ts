// `npm run bench`, or a part of it: `npm run bench -- invocations`.
import { cpus } from 'node:os';
import { measureClusterLoad } from './cluster-load.js';
import { measureInvocations } from './invocations.js';
import { measureReadData } from './read-data.js';

const PARTS = {
  invocations: measureInvocations,
  'cluster-load': measureClusterLoad,
  'read-data': measureReadData,
};

const wanted = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS);
const unknown = wanted.find((name) => !(name in PARTS));
if (unknown) throw new Error(`"${unknown}" is not one of ${Object.keys(PARTS).join(', ')}`);

console.log(
  `Node ${process.version}, ${cpus().length} x ${cpus()[0].model}\n\n| | Measured | Target | |\n|---|---|---|---|`,
);
for (const name of wanted) {
  for (const { what, measured, target = '', met } of await PARTS[name]()) {
    console.log(`| ${what} | ${measured} | ${target} | ${met === undefined ? '' : met ? 'met' : 'MISSED'} |`);
  }
}
