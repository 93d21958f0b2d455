// npm run dashboards
import { writeFileSync } from 'node:fs';
import { generatedFiles } from './files.js';

for (const [path, text] of generatedFiles()) {
  writeFileSync(path, text);
  console.log(`Wrote ${path}`);
}
