import { ANSWER_LIMIT_MS, isRelayed, type Answer, type Question, type Reply, type Request } from './messages.js';

/** Longer answers go in parts. A thousand of this length fill an eighth of what Redis buffers for a subscriber. */
const SHORT_CHARACTERS = 4096;
const PART_CHARACTERS = 2 ** 18;

/** The engine's replies to gateways. It keeps each long answer until the gateway has fetched it, or has given up. */
export class QuestionHandler {
  private readonly kept = new Map<string, { body: string; timer: NodeJS.Timeout }>();

  constructor(private readonly answer: (request: Request) => Promise<Answer>) {}

  /** Undefined for a request that gateways may not relay. */
  async replyTo(question: Question): Promise<Reply | undefined> {
    const { gateway, id } = question;
    if ('part' in question) return this.partOf(`${gateway} ${question.of}`, question);
    if (!isRelayed(question)) return undefined;
    const { status, body } = await this.answer(question);
    if (!question.inParts || body.length <= SHORT_CHARACTERS) return { id, status, body };
    const key = `${gateway} ${id}`;
    this.kept.set(key, { body, timer: setTimeout(() => this.kept.delete(key), ANSWER_LIMIT_MS).unref() });
    return { id, status, body: '', parts: Math.ceil(body.length / PART_CHARACTERS) };
  }

  private partOf(key: string, { id, part }: { id: number; part: number }): Reply {
    const kept = this.kept.get(key);
    if (!kept) return { id, status: 410, body: '' };
    const end = (part + 1) * PART_CHARACTERS;
    if (end < kept.body.length) kept.timer.refresh();
    else {
      clearTimeout(kept.timer);
      this.kept.delete(key);
    }
    return { id, status: 200, body: kept.body.slice(end - PART_CHARACTERS, end) };
  }
}
