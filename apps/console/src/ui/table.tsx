import './table.css';
import type { ReactNode } from 'react';

export interface Column<Row> {
  title: string;
  cell: (row: Row) => ReactNode;
  /** Numbers and buttons stand to the right, and buttons have no visible heading. Short values share a line on a narrow screen. */
  kind?: 'short' | 'number' | 'actions';
}

interface Props<Row> {
  label: string;
  rows: Row[];
  columns: Column<Row>[];
  keyOf?: (row: Row) => string;
}

/** Leaves out a column in which no row has anything, such as one for a field that may not be read. */
export function Table<Row>({ label, rows, columns, keyOf }: Props<Row>) {
  const filled = columns.filter(({ cell }) => rows.some((row) => Boolean(cell(row))));
  return (
    // Focusable, so that a wide table can be scrolled sideways with the keyboard.
    <div className="table" role="group" aria-label={label} tabIndex={0}>
      <table>
        <thead>
          <tr>
            {filled.map(({ title, kind }) => (
              <th key={title} scope="col" className={kind}>
                <span className={kind === 'actions' ? 'unseen' : undefined}>{title}</span>
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row, at) => (
            <tr key={keyOf?.(row) ?? at}>
              {filled.map(({ title, kind, cell }) => (
                <td key={title} className={kind} data-title={title}>
                  {cell(row)}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
