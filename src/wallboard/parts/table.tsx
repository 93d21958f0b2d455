import type { ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';

export interface Column<Row> {
  title: string;
  cell: (row: Row) => ComponentChildren;
  /** Makes the column one of figures: aligned right, and sortable. */
  figure?: (row: Row) => number | null;
  class?: string;
}

/** A column of figures. */
export function figures<Row>(
  title: string,
  figure: (row: Row) => number | null,
  format: (value: number | null) => string,
): Column<Row> {
  return { title, figure, cell: (row) => format(figure(row)) };
}

interface TableProps<Row> {
  label: string;
  rows: readonly Row[];
  columns: readonly Column<Row>[];
  keyOf: (row: Row) => string;
}

/** Missing figures go last, whichever way it is sorted. */
function sorted<Row>(rows: readonly Row[], figure: Column<Row>['figure'], sign: number): readonly Row[] {
  if (!figure) return rows;
  const place = (row: Row): number => sign * (figure(row) ?? sign * Number.MAX_VALUE);
  return rows.toSorted((left, right) => place(left) - place(right));
}

export function Table<Row>({ label, rows, columns, keyOf }: TableProps<Row>): VNode {
  const [order, setOrder] = useState({ by: -1, sign: -1 });
  const classOf = (column: Column<Row>): string => column.class ?? (column.figure ? 'number' : '');
  const direction = order.sign > 0 ? 'ascending' : 'descending';
  return (
    <div class="scrolls">
      <table aria-label={label}>
        <thead>
          <tr>
            {columns.map((column, at) => (
              <th key={at} scope="col" class={classOf(column)} aria-sort={at === order.by ? direction : undefined}>
                {column.figure ? (
                  <button onClick={() => setOrder({ by: at, sign: at === order.by ? -order.sign : -1 })}>
                    {column.title}
                  </button>
                ) : (
                  column.title
                )}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {sorted(rows, columns[order.by]?.figure, order.sign).map((row) => (
            <tr key={keyOf(row)}>
              {columns.map((column, at) => (
                <td key={at} class={classOf(column)}>
                  {column.cell(row)}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
