// Fills each `<!-- generated: NAME -->` of the manual from the built code. With --check it only names the stale pages.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { commandParts } from './commands.js';
import { messageParts } from './messages.js';
import { routeTable } from './routes.js';
import { settingParts } from './settings.js';

const PARTS = { ...commandParts, ...settingParts, ...messageParts, routes: routeTable };
const GENERATED = /(<!-- generated: (\S+) -->).*?(<!-- \/generated -->)/gs;

const unpadded = (text) => text.replace(/ +/g, ' ').replace(/\| -+(?= \|)/g, '| -');

const docs = join(import.meta.dirname, '../../docs');
const isCheck = process.argv.includes('--check');

for (const page of readdirSync(docs, { recursive: true }).filter((name) => name.endsWith('.md'))) {
  const filepath = join(docs, page);
  const text = readFileSync(filepath, 'utf8');
  if (!text.match(GENERATED)) continue;
  const filled = text.replace(GENERATED, (_, start, name, end) => {
    if (!PARTS[name]) throw new Error(`docs/${page} asks for ${name}, which is none of ${Object.keys(PARTS)}.`);
    return `${start}\n\n${PARTS[name]()}\n\n${end}`;
  });
  // Prettier takes seconds, and as a rule only pads the tables.
  if (unpadded(filled) === unpadded(text)) continue;
  const { format, resolveConfig } = await import('prettier');
  const fresh = await format(filled, { ...(await resolveConfig(filepath)), filepath });
  if (fresh === text) continue;
  if (isCheck) {
    console.error(`docs/${page} differs from what the code gives. Run: npm run docs`);
    process.exitCode = 1;
  } else {
    writeFileSync(filepath, fresh);
    console.log(`Wrote docs/${page}`);
  }
}
