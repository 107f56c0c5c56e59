import type { Columns } from './messages.js';

const isKept = (target: string) => /^(order\.)?dynamic\../.test(target);

/** What a column is taken for, apart from being kept as a dynamic value. */
export const targetsOf = ({ uses }: Columns, header: string) =>
  uses.flatMap((use) => (use.header === header && !isKept(use.target) ? use.target : []));

/** The `TARGET=HEADER` choices after giving a column another target, or with '' none. */
export function choosing(choices: string[], columns: Columns, at: number, target: string): string[] {
  const { headers } = columns;
  const header = headers[at]!;
  const isUnique = header !== '' && headers.indexOf(header) === headers.lastIndexOf(header);
  const name = isUnique ? header : `#${at + 1}`;
  const chosen = new Map(
    choices.map((choice) => /^([^=]*)=(.*)$/s.exec(choice)!.slice(1) as [string, string]),
  );
  // A target that the importer found by itself must be turned off, or it would find it again.
  // `columns` may be older than a choice that has since given that target to another column.
  for (const former of targetsOf(columns, header))
    if ((chosen.get(former) ?? name) === name) chosen.set(former, '');
  for (const [other, taken] of chosen) if (taken === name) chosen.delete(other);
  if (target) chosen.set(target, name);
  return [...chosen].map((choice) => choice.join('='));
}
