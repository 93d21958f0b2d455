// Installs the programs that `npm run test:services` starts where it can, or else says how to get them.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const CACHE = new URL('../.cache', import.meta.url);
const isCached = (pattern) => existsSync(CACHE) && readdirSync(CACHE).some((name) => pattern.test(name));
const hasJars =
  (process.env.QUESTDB_JAR || isCached(/^questdb-.*\.jar$/)) && (process.env.KAFKA_LIBS || isCached(/^kafka-[\d.]+$/));

/** Each program, and the Debian package that has it. */
const PACKAGES = Object.entries({
  'redis-server': 'redis-server',
  java: 'openjdk-17-jre-headless',
  ...(!process.env.ALERTMANAGER && { 'prometheus-alertmanager': 'prometheus-alertmanager' }),
  ...(!hasJars && { mvn: 'maven' }),
});

const isOnPath = (program) => (process.env.PATH ?? '').split(delimiter).some((dir) => existsSync(join(dir, program)));
const missingPackages = () => PACKAGES.filter(([program]) => !isOnPath(program)).map(([, name]) => name);

function succeeds(command, ...args) {
  const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' };
  return spawnSync(command, args, { env, stdio: ['ignore', 2, 2] }).status === 0;
}

if (missingPackages().length > 0 && process.getuid?.() === 0 && isOnPath('apt-get')) {
  console.error(`Installing ${missingPackages().join(', ')}`);
  if (succeeds('apt-get', 'update'))
    succeeds('apt-get', 'install', '-y', '--no-install-recommends', ...missingPackages());
}
if (missingPackages().length > 0) {
  const packages = missingPackages().join(' ');
  console.error(`error: The service tests need more programs on the PATH. On Debian: sudo apt-get install ${packages}`);
  process.exit(1);
}
for (const script of ['get-questdb.js', 'get-kafka.js'])
  if (!succeeds(process.execPath, fileURLToPath(new URL(script, import.meta.url)))) process.exit(1);
