import { gsibOf, soundnessOf } from '../../runtime/context/lookup.js';
import type { Day } from '../../core/dates.js';
import type { YearlyContext } from '../../monitor/views/yearly-context.js';
import { emptyContext, type BankGsib, type Context, type CountrySoundness } from '../../protocol/context.js';
import type { Documents } from '../../store/contracts.js';

const DOCUMENT = 'context';

/** The G-SIB scores and the soundness index in use. They are kept in the store, so that a restart need not wait for them. */
export class YearlyTables implements YearlyContext {
  private constructor(
    private readonly documents: Documents,
    public context: Context,
  ) {}

  static async load(documents: Documents): Promise<YearlyTables> {
    const stored = await documents.getDocument(DOCUMENT);
    return new YearlyTables(documents, stored === undefined ? emptyContext() : (JSON.parse(stored) as Context));
  }

  /** Stores new tables, or with undefined keeps the old. True if anything changed. */
  async replace(fresh: Context | undefined): Promise<boolean> {
    const text = JSON.stringify(fresh);
    if (!fresh || text === JSON.stringify(this.context)) return false;
    await this.documents.putDocument(DOCUMENT, text);
    this.context = fresh;
    return true;
  }

  gsibOf(bankId: string, day: Day): BankGsib | null {
    return gsibOf(this.context, bankId, day);
  }

  soundnessOf(country: string | undefined, day: Day): CountrySoundness | null {
    return soundnessOf(this.context, country, day);
  }
}
