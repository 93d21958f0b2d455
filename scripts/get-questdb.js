// Prints the path of the QuestDB jar that the service tests run, and has Maven fetch it where it is missing.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const VERSION = '9.3.4';
const NAME = `questdb-${VERSION}.jar`;
const jar = process.env.QUESTDB_JAR ?? fileURLToPath(new URL(`../.cache/${NAME}`, import.meta.url));

function fail(message) {
  console.error(`error: ${message}`);
  process.exit(1);
}

/** Downloads into a scratch folder first, so that an interrupted run leaves no partial jar. */
function fetchJar() {
  mkdirSync(dirname(jar), { recursive: true });
  const staging = mkdtempSync(`${jar}-`);
  const copy = ['dependency:copy', `-Dartifact=org.questdb:questdb:${VERSION}`, `-DoutputDirectory=${staging}`];
  const { status, error } = spawnSync('mvn', ['--batch-mode', '--quiet', ...copy], { stdio: ['ignore', 2, 2] });
  if (status === 0) renameSync(join(staging, NAME), jar);
  rmSync(staging, { recursive: true, force: true });
  if (error) fail(`Cannot run mvn (${error.message}). Install Maven, or set QUESTDB_JAR to a copy of ${NAME}.`);
  if (status !== 0) fail(`Maven could not fetch QuestDB ${VERSION}.`);
}

if (!existsSync(jar)) fetchJar();
console.log(jar);
