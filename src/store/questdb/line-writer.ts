import { setImmediate } from 'node:timers/promises';
import { SenderBufferV2, type SenderOptions } from '@questdb/nodejs-client';
import type { Connection } from './connection.js';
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

/** Sends rows in order, one request at a time. After a failure some may have arrived: send all again with a new one. */
export class LineWriter {
  private readonly lines = new Lines();
  private rows = 0;

  constructor(private readonly post: Connection['post']) {}

  async add(table: Table, rows: Iterable<Row>): Promise<void> {
    for (const row of rows) {
      this.lines.addRow(table, row);
      if (this.lines.currentPosition() >= BYTES_PER_REQUEST) await this.flush();
      // Let ticks in.
      else if (++this.rows % ROWS_PER_TURN === 0) await setImmediate();
    }
  }

  async flush(): Promise<void> {
    const bytes = this.lines.toBufferNew();
    if (bytes) await this.post(bytes);
  }
}
