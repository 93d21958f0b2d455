import type { Note } from '../../core/errors.js';
import type { HistoryDay } from '../../monitor/views/history-day.js';
import type { LogStart } from '../contracts.js';
import { catchUp, createTables, hasDate, readNotes, type Notes } from './catalogue.js';
import type { Connection } from './connection.js';
import { LineWriter, type SetAside } from './line-writer.js';
import { dailyRows, eventRow } from './rows.js';
import { setupWarnings } from './setup-warnings.js';
import type { SpoolEntry } from './spool.js';
import {
  columnList,
  DAILY_TABLES,
  EVENT_TABLES,
  FIRST_DATE,
  HISTORY_TABLES,
  NOTES,
  INDICATOR_TABLE,
  RATINGS,
  SYSTEM,
  type Row,
  type Table,
} from './tables.js';

export interface DeliveryOptions {
  /** Asked before each request that changes something, since QuestDB cannot check a lease itself. */
  mayWrite?: (() => boolean | Promise<boolean>) | undefined;
  /** Spool entries up to this id may be out of date, so they only add dates that QuestDB lacks, and replace none. */
  fillOnlyThrough: number;
  note: Note;
  setAside: SetAside;
}

const keyOf = (ts: number, keys: readonly unknown[]): string => JSON.stringify([ts, ...keys]);

/** Applies spooled changes to QuestDB. Each is idempotent, so a failed delivery is simply repeated. */
export class Delivery {
  private hasCheckedTables = false;
  private hasNotedEarlyDates = false;
  private hasCheckedSetup = false;
  private log: LogStart | undefined;
  /** The last date that QuestDB was given, by this run or before the log's checkpoint. */
  private lastGiven: string | null = null;

  constructor(
    private readonly connection: Connection,
    private readonly options: DeliveryOptions,
  ) {}

  /** Delivers the first entry, or the leading run of `rows` entries. Resolves to the last id, once queries see it. */
  async deliver(entries: readonly SpoolEntry[]): Promise<number> {
    await this.prepare();
    // Stays false if this delivery fails, so that the tables are checked again: a restored QuestDB may lack a column.
    this.hasCheckedTables = false;
    const other = entries.findIndex(({ change }) => change.kind !== 'rows');
    const taken = other < 0 ? entries : entries.slice(0, Math.max(other, 1));
    const [{ change }] = taken;
    if (change.kind === 'log') await this.startLog((this.log = change.start));
    else if (change.kind === 'drop') await this.dropBefore(change.before);
    else await this.writeRows(taken);
    if (!(await catchUp(this.connection, HISTORY_TABLES))) throw this.connection.failure('a table has been dropped');
    this.hasCheckedTables = true;
    return taken[taken.length - 1].id;
  }

  /** Makes sure that the tables exist and are up to date. Runs before each delivery, as QuestDB may come back empty. */
  async prepare(): Promise<void> {
    const wasChecked = this.hasCheckedTables;
    this.hasCheckedTables = false;
    if (!wasChecked || !(await catchUp(this.connection, HISTORY_TABLES))) {
      await createTables(this.connection, HISTORY_TABLES);
      await catchUp(this.connection, HISTORY_TABLES);
      // If QuestDB came back empty, this rewrites `warmed_through`, by which /healthz reports the missing history.
      if (this.log) await this.startLog(this.log).then(() => catchUp(this.connection, HISTORY_TABLES));
    }
    this.hasCheckedTables = true;
    if (!this.hasCheckedSetup) (await setupWarnings(this.connection)).forEach((text) => this.options.note(text));
    this.hasCheckedSetup = true;
  }

  private async writeRows(entries: readonly SpoolEntry[]): Promise<void> {
    await this.noteLoss();
    const writer = this.writer();
    const days = await this.newestDays(entries);
    for (const { change, epoch } of entries) {
      for (const event of change.kind === 'rows' ? change.events : []) {
        const [table, row] = eventRow(event, epoch);
        if (this.canHold(event.date)) await writer.add(table, [row]);
      }
    }
    const additions = entries.flatMap(({ change }) => (change.kind === 'rows' ? change.days : []));
    for (const day of additions.filter(({ isAddition, date }) => isAddition && this.canHold(date)))
      for (const table of [INDICATOR_TABLE, RATINGS]) await writer.add(table, dailyRows(table, day));
    for (const table of days.length > 0 ? DAILY_TABLES : []) {
      // A date's system row says that the date is whole, so it goes last.
      if (table === SYSTEM) await writer.flush();
      else await writer.add(table, await this.vanishedRows(table, days));
      for (const day of days) await writer.add(table, dailyRows(table, day));
    }
    await writer.flush();
    this.given(days.at(-1)?.date ?? null);
  }

  private given(date: string | null): void {
    if (date !== null && date > (this.lastGiven ?? FIRST_DATE)) this.lastGiven = date;
  }

  /** If QuestDB has lost the last date it was given, as after a restore, notes that so /healthz asks for a backfill. */
  private async noteLoss(): Promise<void> {
    if (this.lastGiven === null || (await hasDate(this.connection, this.lastGiven))) return;
    await this.writeNotes({ warmed_through: this.lastGiven });
    this.lastGiven = null;
  }

  /** Each date's last version, in order of date. */
  private async newestDays(entries: readonly SpoolEntry[]): Promise<HistoryDay[]> {
    const { fillOnlyThrough } = this.options;
    const stored = entries[0].id <= fillOnlyThrough ? await this.storedDates() : new Set<string>();
    const days = new Map<string, HistoryDay>();
    for (const { id, change } of entries) {
      for (const day of change.kind === 'rows' ? change.days : []) {
        const earlier = days.get(day.date);
        if (day.isAddition) {
          // Counted with their date, or `vanishedRows` would blank the added banks when both are written again.
          if (earlier) days.set(day.date, { ...earlier, banks: [...earlier.banks, ...day.banks] });
        } else if (this.canHold(day.date) && (id > fillOnlyThrough || !stored.has(day.date))) days.set(day.date, day);
      }
    }
    return [...days.values()].sort((left, right) => Date.parse(left.date) - Date.parse(right.date));
  }

  async storedDates(): Promise<Set<string>> {
    const rows = await this.connection.query<[string]>(`SELECT ts FROM ${SYSTEM.name} WHERE NOT superseded`);
    return new Set(rows.map(([ts]) => ts.slice(0, 10)));
  }

  /** Blank rows to replace those that an earlier version of these dates had, and this one has not. */
  private async vanishedRows(table: Table, days: readonly HistoryDay[]): Promise<Row[]> {
    const stored = await this.connection.query<[string, ...unknown[]]>(
      `SELECT ts, ${columnList(table.keys)} FROM ${table.name}
       WHERE ts BETWEEN '${days[0].date}' AND '${days[days.length - 1].date}' AND NOT superseded`,
    );
    if (stored.length === 0) return [];
    const dates = new Set(days.map(({ date }) => Date.parse(date)));
    const keyOfRow = (row: Row): string =>
      keyOf(
        row.ts,
        table.keys.map((key) => row[key]),
      );
    const kept = new Set(days.flatMap((day) => Array.from(dailyRows(table, day), keyOfRow)));
    return stored.flatMap(([time, ...keys]) => {
      const ts = Date.parse(time);
      if (!dates.has(ts) || kept.has(keyOf(ts, keys))) return [];
      return [{ ts, superseded: true, ...Object.fromEntries(table.keys.map((key, at) => [key, keys[at]])) }];
    });
  }

  /** Records which log writes here. On a new epoch, the old log's rows past the new start are marked superseded. */
  private async startLog({ epoch, seq, date, simulated }: LogStart): Promise<void> {
    const notes = await readNotes(this.connection);
    this.given(date);
    if (notes.epoch === epoch) return this.noteLoss();
    const later = `NOT superseded${date !== null && date >= FIRST_DATE ? ` AND ts > '${date}'` : ''}`;
    if (notes.epoch !== undefined) {
      this.options.note(`QuestDB holds the history of another log: its rows after ${date} are marked as superseded`);
      for (const table of DAILY_TABLES) await this.supersede(table, later);
      for (const table of EVENT_TABLES) await this.supersede(table, `${later} AND seq > ${seq}`);
    }
    await this.writeNotes({ epoch, warmed_through: date ?? '', kept_from: '', simulated: String(simulated) });
    this.lastGiven = null;
  }

  private supersede(table: Table, condition: string): Promise<void> {
    return this.change(`UPDATE ${table.name} SET superseded = true WHERE ${condition}`);
  }

  private async dropBefore(date: string): Promise<void> {
    const { kept_from: keptFrom = FIRST_DATE } = await readNotes(this.connection);
    if (date <= keptFrom) return;
    const earlierYears = `WHERE ts < '${date.slice(0, 4)}-01-01'`;
    for (const { name } of DAILY_TABLES) {
      const oldRows = await this.connection.query(`SELECT ts FROM ${name} ${earlierYears} LIMIT 1`);
      if (oldRows.length > 0) await this.change(`ALTER TABLE ${name} DROP PARTITION ${earlierYears}`);
    }
    await this.writeNotes({ kept_from: date });
  }

  private async writeNotes(notes: Notes): Promise<void> {
    const writer = this.writer();
    await writer.add(
      NOTES,
      Object.entries(notes).map(([name, value]: [string, unknown]) => ({ ts: 0, name, value })),
    );
    await writer.flush();
  }

  private canHold(date: string): boolean {
    if (date >= FIRST_DATE) return true;
    if (!this.hasNotedEarlyDates)
      this.options.note(`QuestDB cannot hold dates before ${FIRST_DATE}: they are left out`);
    this.hasNotedEarlyDates = true;
    return false;
  }

  private writer(): LineWriter {
    return new LineWriter((lines) => this.checkLease().then(() => this.connection.post(lines)), this.options.setAside);
  }

  private async change(sql: string): Promise<void> {
    await this.checkLease();
    await this.connection.query(sql);
  }

  private async checkLease(): Promise<void> {
    if ((await this.options.mayWrite?.()) === false)
      throw this.connection.failure('this engine no longer has the lease');
  }
}
