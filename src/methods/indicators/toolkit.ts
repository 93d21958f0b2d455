import type { Method, Settings } from '../../core/settings.js';
import { Layout } from '../estimators/layout.js';
import type { Restorable } from '../estimators/state.js';
import { GradeRules } from '../grade/grader.js';
import { KnownReports } from './books.js';
import { READING_WIDTH } from './catalogue.js';
import { BENCHMARKS } from './definition.js';
import { HitCounters } from './hits.js';
import { missingOwnMeasures, NO_PAIR, type BankMeasures } from './measures.js';
import { OwnReturns } from './own-returns.js';
import { Pair } from './pair.js';
import { ReadingWriter } from './reading-writer.js';

/** One instance of every estimator. They keep their state in each bank's cells, so all banks share one toolkit. */
export class Toolkit {
  readonly layout = new Layout();
  /** The offset of a bank's last two readings in its cells. */
  readonly readingsAt = this.layout.block(2 * READING_WIDTH, 2 * READING_WIDTH);
  readonly hits: HitCounters;
  readonly writer: ReadingWriter;
  readonly own: OwnReturns;
  /** Against the national, the global and the bank sector index, in that order. */
  readonly pairs: Pair[];
  /** In the order in which they are saved. */
  readonly parts: Restorable[];
  readonly noReports: KnownReports;
  readonly measures: BankMeasures;
  readonly method: Method;
  readonly gradeRules: GradeRules;

  constructor(settings: Pick<Settings, 'method' | 'grade'>) {
    const { layout } = this;
    const method = (this.method = settings.method);
    this.gradeRules = new GradeRules(settings);
    this.hits = new HitCounters(layout, method.window);
    this.writer = new ReadingWriter(layout, method);
    this.own = new OwnReturns(layout, method);
    this.pairs = BENCHMARKS.map((_, place) => new Pair(layout, method, place === 0));
    this.parts = [this.own, ...this.pairs, this.writer, this.hits];
    this.noReports = new KnownReports(method);
    this.measures = {
      method,
      own: missingOwnMeasures(),
      pairs: BENCHMARKS.map(() => NO_PAIR),
      books: this.noReports.on(0),
      usdPerUnit: NaN,
      capitalRatio: NaN,
      marketCap: NaN,
      tradedValue: NaN,
      spread: NaN,
    };
  }
}
