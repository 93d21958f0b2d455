import { setImmediate } from 'node:timers/promises';
import { SenderBufferV2, type SenderOptions } from '@questdb/nodejs-client';
import { messageOf } from '../../core/errors.js';
import { RejectedLine, type Connection } from './connection.js';
import type { ColumnType, Row, Table } from './tables.js';

const BYTES_PER_REQUEST = 4 * 2 ** 20;
const ROWS_PER_TURN = 50;
const PLAIN = /^\w*$/;
const BINARY_DOUBLE = '\x10';
const DOUBLE_OPENINGS = new Map<string, Buffer>();

/** Version 2 of the line protocol sends a double as its eight bytes, so nothing is rounded. */
// @ts-expect-error The client's typings call `writeEscaped` private. A test of long text fails if it is renamed.
class Lines extends SenderBufferV2 {
  constructor() {
    super({ init_buf_size: 2 ** 18 } as SenderOptions);
  }

  /** The client copies a character at a time, and leaves no room for its escapes, which cuts text short. */
  protected override writeEscaped(text: string, isQuoted = false): void {
    const escaped = PLAIN.test(text) ? text : text.replace(isQuoted ? /["\\\n\r]/g : /[ ,=\\\n\r]/g, '\\$&');
    // A character takes three bytes at most, and a closing quote or a sign follows unchecked.
    this.checkCapacity([], 3 * escaped.length + 2);
    this.write(escaped);
  }

  /** A column that is left out is NULL. */
  addRow({ name: table, columns }: Table, row: Row): void {
    this.table(table);
    let hasFields = false;
    for (const [name, type] of columns) {
      const value = row[name];
      if (value === null || value === undefined || (typeof value === 'number' && !Number.isFinite(value))) continue;
      if (type === 'DOUBLE' && hasFields) this.addFurtherDouble(name, value as number);
      else this.addColumn(name, type, value);
      hasFields ||= type !== 'SYMBOL';
    }
    this.at(row.ts, 'ms');
  }

  private addColumn(name: string, type: ColumnType, value: unknown): unknown {
    if (type === 'DOUBLE') return this.floatColumn(name, value as number);
    if (type === 'SYMBOL') return value !== '' && this.symbol(name, value);
    if (type === 'VARCHAR') return this.stringColumn(name, value as string);
    if (type === 'BOOLEAN') return this.booleanColumn(name, value as boolean);
    if (type === 'TIMESTAMP') return this.timestampColumn(name, value as number, 'ms');
    return this.intColumn(name, value as number);
  }

  /** Most of a row is doubles, and `floatColumn` spends its time on checking and encoding our own column names. */
  private addFurtherDouble(name: string, value: number): void {
    let opening = DOUBLE_OPENINGS.get(name);
    if (!opening) DOUBLE_OPENINGS.set(name, (opening = Buffer.from(`,${name}==${BINARY_DOUBLE}`)));
    this.checkCapacity([], opening.length + 8);
    this.buffer.set(opening, this.position);
    this.position += opening.length;
    this.writeDouble(value);
  }
}

/** Takes a row that QuestDB will never accept. */
export type SetAside = (table: Table, row: Row, reason: string) => void;

type Line = readonly [Table, Row];

/** Sends rows in order, one request at a time. After a failure, send them all again with a new writer. */
export class LineWriter {
  private readonly lines = new Lines();
  private readonly unsent: Line[] = [];

  constructor(
    private readonly post: Connection['post'],
    private readonly setAside: SetAside,
  ) {}

  async add(table: Table, rows: Iterable<Row>): Promise<void> {
    for (const row of rows) {
      try {
        this.lines.addRow(table, row);
        this.unsent.push([table, row]);
      } catch (error) {
        this.setAside(table, row, messageOf(error));
        // Rebuild the buffer, which now holds half of the bad row.
        this.encode(this.unsent);
      }
      if (this.lines.currentPosition() >= BYTES_PER_REQUEST) await this.flush();
      // Let ticks in.
      else if (this.unsent.length % ROWS_PER_TURN === 0) await setImmediate();
    }
  }

  flush(): Promise<void> {
    return this.send(this.unsent.splice(0));
  }

  /** Posts the buffer, which holds `lines`. QuestDB refuses a request whole, so halving finds the lines to blame. */
  private async send(lines: readonly Line[]): Promise<void> {
    const bytes = this.lines.toBufferNew();
    try {
      if (bytes) await this.post(bytes);
    } catch (error) {
      if (!(error instanceof RejectedLine)) throw error;
      if (lines.length === 1) return this.setAside(...lines[0], error.message);
      const middle = lines.length >> 1;
      for (const half of [lines.slice(0, middle), lines.slice(middle)]) {
        this.encode(half);
        await this.send(half);
      }
    }
  }

  private encode(lines: readonly Line[]): void {
    this.lines.reset();
    for (const [table, row] of lines) this.lines.addRow(table, row);
  }
}
