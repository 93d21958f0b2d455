import { Monitor } from '../../monitor/monitor.js';
import { decodeCheckpoint } from '../checkpoint-format.js';
import type { StoredCheckpoint } from '../contracts.js';
import { script } from './script.js';
import type { RedisSession } from './session.js';

const HEAD = script(
  ['log', 'checkpoint'],
  `
  local epoch = redis.call('HGET', log, 'epoch')
  if not epoch then return false end
  if redis.call('EXISTS', checkpoint) == 0 then return redis.error_reply('ERR the log has lost its checkpoint') end
  return {epoch, unpack(redis.call('HMGET', checkpoint, 'parts', 'entry', 'seq'))}`,
  'no-writes',
);

type Head = [epoch: string, parts: string, entry: string, seq: string] | null;

/** Reads the checkpoint from Redis, with or without the lease, and caches it until Redis has a newer one. */
export class CheckpointReader {
  private kept: { head: string; checkpoint: StoredCheckpoint } | undefined;

  async read(session: RedisSession): Promise<StoredCheckpoint | undefined> {
    const key = session.address.key('checkpoint');
    // The head is read again after the parts, since the active engine may have replaced them meanwhile.
    for (let head: Head; (head = await session.promptly(session.run<Head>(HEAD, [])));) {
      if (head.join() === this.kept?.head) return this.kept.checkpoint;
      this.forget();
      const [count, entry, seq] = head.slice(1).map(Number);
      const parts: (Buffer | null)[] = [];
      while (parts.length < count) {
        parts.push(await session.promptly(session.call((redis) => redis.hgetBuffer(key, String(parts.length)))));
      }
      if (parts.every((part) => part !== null)) {
        this.kept = { head: head.join(), checkpoint: { entry, seq, parts } };
      } else if ((await session.run<Head>(HEAD, []))?.join() === head.join()) {
        throw new Error(`The checkpoint in Redis lacks part ${parts.indexOf(null)}`);
      }
    }
    return undefined;
  }

  /** Lets a standby build the monitor in advance, which is most of the work of a takeover. */
  async prepare(session: RedisSession): Promise<void> {
    const checkpoint = await this.read(session);
    if (checkpoint) checkpoint.monitor ??= new Monitor(decodeCheckpoint(checkpoint.parts));
  }

  forget(): void {
    this.kept = undefined;
  }
}
