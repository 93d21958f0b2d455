import { createHash, type Hash } from 'node:crypto';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { InputError, type Progress } from '../core/errors.js';
import { dayTexts, openingTexts, SIMULATED_FILES, type FileTexts } from '../studies/simulation/files.js';
import type { Simulation } from '../studies/simulation/simulation.js';

/** Lists what was written, as `sha256sum` does, so that a later run knows which files are still its own. */
const CHECKSUMS = 'simulated.sha256';

const checksumLine = (name: string, hash: Hash): string => `${hash.digest('hex')}  ${name}\n`;
const stemOf = (name: string): string => name.split('.')[0].toLowerCase();

async function isOwn(folder: string, name: string, checksums: string): Promise<boolean> {
  if (!checksums.includes(`  ${name}\n`)) return false;
  const hash = createHash('sha256');
  for await (const chunk of fs.createReadStream(join(folder, name))) hash.update(chunk as Buffer);
  return checksums.includes(checksumLine(name, hash));
}

/** Refuses a folder with tables of the user's, in any format: a simulated prices.csv would shadow a prices.xlsx. */
async function refuseForeignData(folder: string): Promise<void> {
  const names = fs.readdirSync(folder).sort();
  const checksums = names.includes(CHECKSUMS) ? fs.readFileSync(join(folder, CHECKSUMS), 'utf8') : '';
  const stems = SIMULATED_FILES.map(stemOf);
  for (const name of names) {
    if (!stems.includes(stemOf(name)) || (await isOwn(folder, name, checksums))) continue;
    throw new InputError(
      `${join(folder, name)} was not written by "tailwatch simulate", or has been changed since, so nothing was ` +
        'written. Give a new or empty folder.',
    );
  }
}

function writeFiles(folder: string, simulation: Simulation, progress: Progress): void {
  const files = SIMULATED_FILES.map((name) => ({
    name,
    handle: fs.openSync(join(folder, name), 'w'),
    hash: createHash('sha256'),
  }));
  const append = (texts: FileTexts): void => {
    for (const { name, handle, hash } of files) {
      if (!texts[name]) continue;
      const bytes = Buffer.from(texts[name]);
      fs.writeFileSync(handle, bytes);
      hash.update(bytes);
    }
  };
  try {
    append(openingTexts(simulation));
    let done = 0;
    for (const day of simulation.days) {
      append(dayTexts(day));
      progress(++done, simulation.dates.length);
    }
  } finally {
    for (const { handle } of files) fs.closeSync(handle);
  }
  fs.writeFileSync(join(folder, CHECKSUMS), files.map(({ name, hash }) => checksumLine(name, hash)).join(''));
}

/** The files are moved into place once all are complete, so an interrupted run leaves no half of a data set. */
export async function writeSimulatedFolder(folder: string, simulation: Simulation, progress: Progress): Promise<void> {
  if (fs.statSync(folder, { throwIfNoEntry: false })?.isDirectory() === false) {
    throw new InputError(`${folder} is a file. Give a new or empty folder.`);
  }
  fs.mkdirSync(folder, { recursive: true });
  await refuseForeignData(folder);
  const draft = fs.mkdtempSync(join(folder, '.simulating-'));
  try {
    writeFiles(draft, simulation, progress);
    for (const name of [...SIMULATED_FILES, CHECKSUMS]) fs.renameSync(join(draft, name), join(folder, name));
  } finally {
    fs.rmSync(draft, { recursive: true, force: true });
  }
}
