// Prints the folder of the Kafka broker's jars that the service tests run, and has Maven fetch them where it is missing.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const VERSION = '4.1.0';
const libs = process.env.KAFKA_LIBS ?? fileURLToPath(new URL(`../.cache/kafka-${VERSION}`, import.meta.url));

const dependency = (group, artifact, version) =>
  `<dependency><groupId>${group}</groupId><artifactId>${artifact}</artifactId><version>${version}</version></dependency>`;

const POM = `<project>
  <modelVersion>4.0.0</modelVersion><groupId>tailwatch</groupId><artifactId>broker</artifactId><version>1</version>
  <dependencies>
    ${dependency('org.apache.kafka', 'kafka_2.13', VERSION)}
    ${dependency('org.slf4j', 'slf4j-simple', '1.7.36')}
  </dependencies>
</project>`;

/** Downloads into a scratch folder first, so that an interrupted run leaves no partial broker. */
function fetchJars() {
  mkdirSync(dirname(libs), { recursive: true });
  const staging = mkdtempSync(`${libs}-`);
  writeFileSync(join(staging, 'pom.xml'), POM);
  const copy = ['dependency:copy-dependencies', '-DoutputDirectory=libs', '-DincludeScope=runtime'];
  const { status, error } = spawnSync('mvn', ['--batch-mode', '--quiet', ...copy], {
    cwd: staging,
    stdio: ['ignore', 2, 2],
  });
  if (status === 0) renameSync(join(staging, 'libs'), libs);
  rmSync(staging, { recursive: true, force: true });
  if (status === 0) return;
  const cause = error ? `Cannot run mvn (${error.message})` : `Maven could not fetch Kafka ${VERSION}`;
  console.error(`error: ${cause}. Set KAFKA_LIBS to the libs folder of a Kafka 4, or install Maven.`);
  process.exit(1);
}

if (!existsSync(libs)) fetchJars();
console.log(libs);
