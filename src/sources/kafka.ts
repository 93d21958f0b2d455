// Reads ticks from a Kafka topic. Each record holds what the body of a POST to /v1/ticks would.
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { Consumer, Producer, type BaseOptions, type Message, type MessagesStream } from '@platformatic/kafka';
import { z } from 'zod';
import { InputError, messageOf } from '../core/errors.js';
import { counted } from '../core/text.js';
import { validate } from '../core/validation.js';
import { parseTicks } from '../files/ticks.js';
import { BadTick, type IngestReply } from '../protocol/ticks.js';
import { MINUTE, SECOND } from './clock.js';
import { causeOf, within } from './http.js';
import type { Batch, Source, SourceContext, Watch } from './source.js';

const name = z.string().regex(/^[\w.-]{1,249}$/, 'may hold only letters, digits, dots, dashes and underscores');
export const optionsSchema = z.strictObject({
  brokers: z
    .array(z.string().regex(/^[^\s/@]+:\d+$/, 'must be HOST:PORT'))
    .min(1)
    .describe('Each as `HOST:PORT`'),
  topic: name.describe('The topic to read'),
  group: name
    .default('tailwatch')
    .describe('The consumer group. Give each monitor its own; engines that fail over share one'),
  dead_letters: name.optional().describe('The topic for refused records. By default, `TOPIC.dead-letters`'),
  tls: z
    .union([z.boolean(), z.strictObject({ ca: z.string(), cert: z.string(), key: z.string() }).partial()])
    .default(false)
    .describe('`true`, or an object with the PEM files `ca`, `cert` and `key`'),
  sasl: z
    .enum(['PLAIN', 'SCRAM-SHA-256', 'SCRAM-SHA-512'])
    .optional()
    .describe('How to log in, with the user and password from the environment'),
});
type Options = z.output<typeof optionsSchema>;
type Records = MessagesStream<Buffer, Buffer, Buffer, Buffer>;
type KafkaRecord = Message<Buffer, Buffer, Buffer, Buffer>;

const MOST_RECORDS = 1000;
const MOST_BATCH_BYTES = 2 ** 20;
/** Of a longer record a dead letter keeps the start, so that the letter itself is not too large for a topic. */
const LETTER_BYTES = 65_536;
const MOST_REASONS = 100;
const LETTERS_PER_REQUEST = 8;
/** After a crash, the partitions wait this long for the consumer that had them. */
const SESSION_MS = 10 * SECOND;
/** A broker answers each fetch within a second, also when it has nothing. */
const STALL_MS = 30 * SECOND;
/** How long lost records are reported as a problem, which must be long enough to page. */
const LOSS_STANDS_MS = 30 * MINUTE;

function connectionOf({ brokers, tls, sasl }: Options, { dir, secret }: SourceContext): BaseOptions {
  const connection: BaseOptions = { clientId: 'tailwatch', bootstrapBrokers: brokers, retries: 1, retryDelay: 250 };
  if (tls) {
    const files = Object.entries(tls === true ? {} : tls);
    connection.tls = Object.fromEntries(files.map(([option, path]) => [option, readFileSync(resolve(dir, path))]));
    connection.tlsServerName = brokers.some((broker) => /^[a-z]/i.test(broker));
  }
  if (!sasl) return connection;
  const [username, password] = [process.env.TAILWATCH_KAFKA_USERNAME, secret('TAILWATCH_KAFKA_PASSWORD')];
  if (username && password) return { ...connection, sasl: { mechanism: sasl, username, password } };
  throw new InputError('Kafka with "sasl" needs TAILWATCH_KAFKA_USERNAME and TAILWATCH_KAFKA_PASSWORD.');
}

function ticksIn({ value }: KafkaRecord): unknown[] {
  try {
    return parseTicks(value?.toString() ?? '');
  } catch (error) {
    return [new BadTick(messageOf(error))];
  }
}

/** The first record, and those that have arrived with it. */
function withWaiting(first: KafkaRecord, stream: Records): KafkaRecord[] {
  const records = [first];
  for (let bytes = 0; stream.readableLength > 0 && records.length < MOST_RECORDS && bytes < MOST_BATCH_BYTES;) {
    const record = stream.read() as KafkaRecord;
    bytes += record.value?.length ?? 0;
    records.push(record);
  }
  return records;
}

function deadLetter({ topic, partition, offset, value }: KafkaRecord, rejected: IngestReply['rejected']): object {
  const entry = value?.toString('utf8', 0, LETTER_BYTES);
  return {
    id: `${topic}:${partition}:${offset}`,
    reason: rejected[0].reason,
    rejected: rejected.slice(0, MOST_REASONS),
    entry,
  };
}

/** One connection, which reads until it fails or is stopped. */
class Reader {
  private readonly consumer: Consumer;
  private readonly producer: Producer;
  private stream: Records | undefined;
  private loss = { text: '', until: 0 };
  private fetches = 0;

  constructor(
    private readonly options: Options & { dead_letters: string },
    connection: BaseOptions,
    private readonly context: SourceContext,
    private readonly watch: Watch,
  ) {
    const group = { groupId: options.group, sessionTimeout: SESSION_MS, heartbeatInterval: 2 * SECOND };
    this.consumer = new Consumer({ ...connection, ...group });
    this.producer = new Producer({ ...connection, autocreateTopics: true, retries: 4 });
    for (const client of [this.consumer, this.producer])
      client.on('error', (error: Error) => this.stream?.destroy(error));
    watch.signal.addEventListener('abort', () => this.stream?.destroy());
  }

  async *batches(): AsyncGenerator<Batch> {
    const stream = (this.stream = await within(MINUTE, () => this.join()));
    const { signal } = this.watch;
    signal.throwIfAborted();
    const stall = setTimeout(
      () => stream.destroy(new Error('nothing is fetched; another monitor may have the group')),
      STALL_MS,
    );
    stream
      .on('close', () => clearTimeout(stall))
      .on('fetch', () => {
        stall.refresh();
        // A record that cannot be unpacked fails the first fetch of every connection, which must not look like health.
        if (++this.fetches > 1) this.reportHealth();
      });
    for await (const first of stream) {
      const records = withWaiting(first, stream);
      const letters: object[] = [];
      const progress = new EventTarget();
      const stored = once(progress, 'stored', { signal });
      stored.catch(() => undefined);
      for (const record of records) {
        const onStored = ({ rejected }: IngestReply): void => {
          if (rejected.length > 0) letters.push(deadLetter(record, rejected));
          if (record === records.at(-1)) progress.dispatchEvent(new Event('stored'));
        };
        yield { ticks: ticksIn(record), onStored };
      }
      await stored;
      await this.post(letters);
      const lasts = new Map(records.map((record) => [record.partition, record])).values();
      const offsets = Array.from(lasts, ({ topic, partition, offset }) => ({
        topic,
        partition,
        offset: offset + 1n,
        leaderEpoch: -1,
      }));
      await this.consumer.commit({ offsets });
      stall.refresh();
    }
  }

  async close(): Promise<void> {
    this.stream?.destroy();
    await Promise.all([closed(this.consumer), this.producer.close().catch(() => undefined)]);
  }

  private async join(): Promise<Records> {
    const { topic } = this.options;
    this.consumer.topics.track(topic);
    await this.consumer.joinGroup({});
    const start = { mode: 'manual', offsets: await this.startingOffsets() } as const;
    return this.consumer.consume({
      topics: [topic],
      ...start,
      autocommit: false,
      maxWaitTime: SECOND,
      maxBytes: 4 * MOST_BATCH_BYTES,
    });
  }

  private reportHealth(loss?: string): void {
    const now = this.context.clock.now();
    if (loss) this.loss = { text: loss, until: now + LOSS_STANDS_MS };
    this.watch.report(now < this.loss.until ? this.loss.text : undefined);
  }

  /**
   * Offsets are kept by hand, since the client would commit the last record read where Kafka's own tools expect the next,
   * and would fail for ever on an offset that Kafka has deleted for its age.
   */
  private async startingOffsets(): Promise<{ topic: string; partition: number; offset: bigint }[]> {
    const { consumer } = this;
    const { topic } = this.options;
    const firsts = (await consumer.listOffsets({ topics: [topic], timestamp: -2n })).get(topic) ?? [];
    const committed = await consumer.listCommittedOffsets({ topics: [{ topic, partitions: [...firsts.keys()] }] });
    let lost = 0;
    const offsets = firsts.map((first, partition) => {
      const next = committed.get(topic)?.[partition] ?? -1n;
      if (next >= 0n && next < first) lost += Number(first - next);
      return { topic, partition, offset: next > first ? next : first };
    });
    if (lost > 0)
      this.reportHealth(
        `Kafka deleted ${counted(lost, 'record')} of ${topic} unread; have their producer send them again`,
      );
    return offsets;
  }

  /** A topic that takes no dead letters must not stop the reading, so then they go to the log. */
  private async post(letters: object[]): Promise<void> {
    const topic = this.options.dead_letters;
    const messages = letters.map((letter) => ({ topic, value: Buffer.from(JSON.stringify(letter)) }));
    try {
      while (messages.length > 0)
        await this.producer.send({ messages: messages.splice(0, LETTERS_PER_REQUEST), acks: -1 });
    } catch (error) {
      this.reportHealth(`cannot write dead letters to ${topic} (${causeOf(error)})`);
      for (const letter of letters) this.context.note(`A dead letter: ${JSON.stringify(letter)}`);
    }
  }
}

/** Leaving the group lets the next consumer begin at once, but a broker that is gone must not be waited for. */
function closed(consumer: Consumer): Promise<unknown> {
  return within(3 * SECOND, () => new Promise((resolve) => consumer.close(true, resolve))).catch(() => undefined);
}

export function openKafka(context: SourceContext): Source {
  const options = validate(optionsSchema, context.options, 'sources.kafka');
  const { topic, dead_letters: deadLetters = `${topic}.dead-letters` } = options;
  if (deadLetters === topic)
    throw new InputError('sources.kafka: dead_letters must be another topic than that of the ticks');
  const connection = connectionOf(options, context);
  const failure = (error: unknown): Error =>
    new Error(`cannot read ${topic} from Kafka at ${options.brokers.join(', ')} (${causeOf(error)})`, { cause: error });

  return {
    async *ticks(watch) {
      const reader = new Reader({ ...options, dead_letters: deadLetters }, connection, context, watch);
      try {
        yield* reader.batches();
      } catch (error) {
        throw failure(error);
      } finally {
        await reader.close();
      }
    },

    async probe() {
      const consumer = new Consumer({ ...connection, groupId: options.group });
      try {
        const ends = (await consumer.listOffsets({ topics: [topic] })).get(topic) ?? [];
        const records = ends.reduce((sum, end) => sum + Number(end), 0);
        return `${topic} has ${counted(ends.length, 'partition')}, and has had ${counted(records, 'record')}`;
      } catch (error) {
        throw failure(error);
      } finally {
        await closed(consumer);
      }
    },
  };
}
