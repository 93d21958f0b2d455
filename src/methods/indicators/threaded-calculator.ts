import { availableParallelism } from 'node:os';
import type { Worker } from 'node:worker_threads';
import type { Close, Dataset, TradingDay } from '../../core/data.js';
import type { Day } from '../../core/dates.js';
import type { Pausable } from '../../core/pausable.js';
import { startWorker } from '../../core/workers.js';
import type { BankIndicators } from './bank-indicators.js';
import { IndicatorCalculator } from './calculator.js';
import { ReadingPipe } from './reading-pipe.js';

export interface ReadingsJob {
  data: Dataset;
  until: Day;
  memory: SharedArrayBuffer;
}

/** With fewer closes, starting a thread costs more than it saves. */
const FEWEST_CLOSES = 200_000;

export function isWorthAThread({ prices }: Dataset): boolean {
  return prices.day.length >= FEWEST_CLOSES && availableParallelism() > 1;
}

/**
 * For a long replay. An ordinary calculator runs ahead over the data set in a thread, and this one takes its readings.
 * It must be given that data set's dates, and has no windows of its own to peek at or to save.
 */
export class ThreadedCalculator extends IndicatorCalculator {
  private readonly pipe = new ReadingPipe();
  private readonly supervisor: Worker;

  constructor(data: Dataset, until: Day) {
    super(data.banks, data.settings);
    const job: ReadingsJob = { data, until, memory: this.pipe.memory };
    this.supervisor = startWorker('methods/indicators/readings-supervisor', job);
    // If the supervisor itself fails, the pipe has given up waiting by the time that this is heard.
    this.supervisor.on('error', () => undefined);
  }

  override applying(input: TradingDay): Pausable<BankIndicators[]> {
    // Reports only change the readings, and those come from the other thread.
    return super.applying({ ...input, reports: [] });
  }

  protected override prefetch(): void {
    // Most of what would be fetched is the windows, which are in the other thread.
  }

  protected override advance(indicators: BankIndicators, close: Close): void {
    this.pipe.read(indicators.previous);
    indicators.adopt(close);
  }

  /** Ends both threads. */
  stop(): void {
    void this.supervisor.terminate();
  }
}
