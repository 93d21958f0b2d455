import type { Reading } from '../../methods/indicators/catalogue.js';
import type { Scheme } from '../../protocol/fields.js';
import { isWorse } from '../alerts/announcements.js';

export interface SavedHeldClass {
  raw: number;
  recent: number[];
  anchor: Reading | undefined;
  /** Absent in state from a release that had no grades. */
  level?: number;
}

/** False where either is missing: getting a first class or grade, or losing it, is not a change. */
export function differ(from: number, to: number): boolean {
  return from < to || from > to;
}

/**
 * The class that is announced for a bank. Raw classes flap, so it is the worst of the last few closes:
 * a downgrade counts at once, and an upgrade only when that many closes in a row were better.
 */
export class HeldClass {
  /** The class of the last close alone. `level` is the one that is announced. */
  raw = NaN;
  level = NaN;
  /** The level as subscribers last heard it. */
  published = NaN;
  /** The level that a refit or a new model gave. It is missing again once that has been published. */
  rebasedTo = NaN;
  /** The published level, translated to a new scale with another number of classes: the top class stays the top. */
  private publishedAnew = NaN;
  /** Whether `keepDown` has been called since the level was last published. */
  private isKept = false;
  /** Whether the published level was below the top class of the scale that has just been replaced. */
  wasBelowTop = false;
  /**
   * The reading before the run of better closes, which an upgrade's drivers are compared with. Saved copies share it,
   * so it is never changed in place.
   */
  anchor: Reading | undefined;
  private recent: number[] = [];

  constructor(
    readonly scheme: Scheme,
    private readonly closesToUpgrade: number,
  ) {}

  observe(raw: number, previous: Reading): void {
    if (raw === this.raw && raw === this.level) return;
    if (this.raw === this.level && isWorse(this.scheme, this.level, raw)) this.anchor = previous.slice();
    this.raw = raw;
    if (Number.isNaN(raw)) return;
    if (this.recent.push(raw) > this.closesToUpgrade) this.recent.shift();
    // A close that is no better is itself the worst of the recent ones.
    this.level = isWorse(this.scheme, this.level, raw) ? this.worstOfRecent() : raw;
  }

  /**
   * After a refit or a new model, takes the last close's class on the new scale. If nothing has changed, a pending
   * upgrade keeps waiting.
   */
  rebase(raw: number, classCount: number, countBefore: number = classCount): void {
    const wasTop = this.scheme === 'art' && countBefore > 1 && this.published === countBefore;
    this.wasBelowTop = this.published < countBefore;
    if (classCount > 0) this.publishedAnew = wasTop ? classCount : Math.min(this.published, classCount);
    const isSameScale = classCount === countBefore && this.recent.every((level) => level <= classCount);
    if (raw === this.raw && isSameScale) return;
    this.raw = this.level = this.rebasedTo = raw;
    this.recent = Number.isNaN(raw) ? [] : [raw];
  }

  /** Cancels an upgrade that has not been published yet. */
  keepDown(): void {
    const kept = Number.isNaN(this.publishedAnew) ? this.published : this.publishedAnew;
    this.isKept = true;
    if (isWorse(this.scheme, kept, this.level)) this.level = kept;
  }

  /** Makes the level no better than `floor`. A bank with no class gets none from this. */
  lowerTo(floor: number): void {
    if (isWorse(this.scheme, floor, this.level) && !Number.isNaN(this.raw)) this.level = floor;
  }

  /**
   * Whether to announce the level. If a refit removes the class of a bank that is kept down, its number improves, but
   * that is not an upgrade.
   */
  get isNews(): boolean {
    return differ(this.published, this.level) && !(this.isKept && isWorse(this.scheme, this.published, this.level));
  }

  /** The level, or missing while the bank cannot be classed. */
  get shown(): number {
    return Number.isNaN(this.raw) ? NaN : this.level;
  }

  markPublished(): void {
    this.published = this.level;
    this.rebasedTo = this.publishedAnew = NaN;
    this.isKept = this.wasBelowTop = false;
  }

  private worstOfRecent(): number {
    let worst = this.recent.length > 0 ? this.recent[0] : NaN;
    for (const level of this.recent) if (isWorse(this.scheme, level, worst)) worst = level;
    return worst;
  }

  save(): SavedHeldClass {
    return { raw: this.raw, recent: [...this.recent], anchor: this.anchor, level: this.level };
  }

  restore({ raw, recent, anchor, level }: SavedHeldClass): void {
    this.raw = raw;
    this.recent = [...recent];
    this.anchor = anchor;
    this.level = this.published = level ?? this.worstOfRecent();
  }
}
