// The filings of US banks, from the SEC's EDGAR.
import { z } from 'zod';
import { formatDay, toDay } from '../../core/dates.js';
import { validate } from '../../core/validation.js';
import { VERSION } from '../../core/version.js';
import { HOUR, keptFor, MINUTE, SECOND } from '../clock.js';
import { Service, type Reply } from '../http.js';
import type { Source, SourceContext } from '../source.js';
import { companyFactsSchema, reportsIn, sharesIn } from './filings.js';

export const contactSchema = z
  .string({ error: 'is needed: the SEC asks for the e-mail address of whoever calls it' })
  .regex(
    /^([ -~]* )?[!-~]+@[!-~]+\.[!-~]+$/,
    'must be an e-mail address in plain letters, with or without a name before it',
  );

const cikSchema = z.int().min(1).max(9_999_999_999);
export const optionsSchema = z.strictObject({
  contact: contactSchema.describe('Your e-mail address, which the SEC requires with each request'),
  ciks: z
    .record(z.string(), cikSchema)
    .default({})
    .describe("Each bank's CIK, by id. Add one for a bank that the SEC's list of tickers lacks"),
});
const tickersSchema = z.record(z.string(), z.object({ cik_str: cikSchema, ticker: z.string() }));

/** The SEC blocks a caller for ten minutes, and any request in that time prolongs it. */
const BLOCK_MS = 11 * MINUTE;
/** The Z-score of the first date rests on the reports of the four years before it. */
const EARLIER_DAYS = 4 * 366;

export function openSec(context: SourceContext): Source {
  const options = validate(optionsSchema, context.options, 'sources.sec');
  const ciks = new Map(Object.entries(options.ciks));
  const service = new Service(
    {
      name: 'the SEC',
      mirrorVariable: 'TAILWATCH_SEC_URL',
      headers: { 'user-agent': `tailwatch/${VERSION} ${options.contact}` },
      limit: { requests: 5, ms: SECOND },
      pauseMs: BLOCK_MS,
      timeoutMs: MINUTE,
    },
    context,
  );

  async function get(address: string): Promise<Reply> {
    const reply = await service.get(service.locate(address));
    // A 403 in XML means one missing file. One in HTML means that the SEC has blocked us.
    if (reply.status !== 403 || reply.body.includes('<Error>')) return reply;
    throw service.pauseFor(
      BLOCK_MS,
      `${service.describe(reply)}: it refuses the contact, or has had too many requests`,
    );
  }

  const tickers = keptFor(HOUR, context.clock, async () => {
    const entries = service.json(await get('https://www.sec.gov/files/company_tickers.json'), tickersSchema);
    return new Map(Object.values(entries).map(({ ticker, cik_str: cik }) => [ticker, cik]));
  });

  /** The CIK is stored, since a failed bank leaves the list of tickers, and its ticker may go to another company. */
  async function cikOf(id: string): Promise<number | undefined> {
    if (ciks.has(id)) return ciks.get(id);
    const cik = (await tickers()).get(id.replace('.', '-'));
    if (cik) context.remember({ ciks: Object.fromEntries(ciks.set(id, cik)) });
    return cik;
  }

  return {
    gives: 'reports',
    everyMinutes: 12 * 60,
    async history({ instrument: { id, country = 'US', currency }, from, to }) {
      if (country !== 'US' || currency !== 'USD') return [];
      const cik = await cikOf(id);
      if (!cik) {
        context.note(`The SEC lists no ticker ${id}, so it has no reports. If it files there, give its CIK in "ciks".`);
        return [];
      }
      const reply = await get(`https://data.sec.gov/api/xbrl/companyfacts/CIK${String(cik).padStart(10, '0')}.json`);
      const facts = reply.status === 404 ? undefined : service.json(reply, companyFactsSchema);
      const reports = facts ? reportsIn(id, facts) : [];
      if (!facts || reports.length === 0) {
        context.note(`The SEC has no 10-K or 10-Q of ${id} under US GAAP, so it has no reports.`);
        return [];
      }
      const earliest = formatDay(toDay(from) - EARLIER_DAYS);
      const wanted = reports.filter((report) => report.period_end >= earliest && (report.available_on ?? '') <= to);
      return [...wanted, ...sharesIn(id, facts).filter(({ date }) => date >= earliest && date <= to)];
    },
  };
}
