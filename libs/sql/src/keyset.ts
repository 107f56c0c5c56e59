/** A sort key as SQL, with the value that a cursor gives it. */
export interface KeyColumn {
  sql: string;
  descending: boolean;
  nullable: boolean;
}

/** SQL for each key's value at a cursor, or null where the key was null there. */
export type Bound = readonly (string | null)[];

/** Nulls come last. Read backwards, the whole order is reversed. */
export function orderSql(keys: readonly KeyColumn[], isBackward: boolean): string {
  return keys
    .map(({ sql, descending, nullable }) => {
      const nulls = !nullable ? '' : isBackward ? ' nulls first' : ' nulls last';
      return `${sql}${descending !== isBackward ? ' desc' : ''}${nulls}`;
    })
    .join(', ');
}

/** Holds for the rows that lie strictly on one side of a cursor. */
export function beyondSql(keys: readonly KeyColumn[], bound: Bound, side: 'after' | 'before'): string {
  const [key, ...laterKeys] = keys;
  const [value = null, ...laterValues] = bound;
  if (!key) return 'false';
  const later = () => beyondSql(laterKeys, laterValues, side);
  if (value === null) {
    return side === 'after'
      ? `(${key.sql} is null and ${later()})`
      : `(${key.sql} is not null or ${later()})`;
  }

  const operator = key.descending === (side === 'after') ? '<' : '>';
  const nullsFollow = key.nullable && side === 'after' ? ` or ${key.sql} is null` : '';
  // A row comparison, or else a bound on the first key, is what lets an index start at the cursor.
  if (laterKeys.every(({ nullable, descending }) => !nullable && descending === key.descending)) {
    return `((${keys.map(({ sql }) => sql).join(', ')}) ${operator} (${bound.join(', ')})${nullsFollow})`;
  }
  return `(${key.sql} ${operator}= ${value} and (${key.sql} ${operator} ${value} or ${later()})${nullsFollow})`;
}
