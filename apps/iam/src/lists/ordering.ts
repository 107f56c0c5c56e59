import { didYouMean, errorAt, quoted, type ListQuery } from '#contracts';
import { parseInstant } from '#graph-model';
import { z } from 'zod';

export interface SortKey {
  sql: string;
  type: 'text' | 'timestamptz';
}

export interface Ordering {
  key: SortKey;
  isDescending: boolean;
}

/** Where a row stands in an ordering. */
export interface RowPosition {
  sortValue: string | null;
  rowId: string;
}

export function orderingOf(query: ListQuery, sortKeys: Record<string, SortKey>): Ordering {
  const [field = query.sortBy ?? 'name', direction = query.sortDirection ?? 'asc', ...rest] =
    query.orderBy?.split(/\s+/).filter(Boolean) ?? [];
  const key = Object.hasOwn(sortKeys, field) ? sortKeys[field] : undefined;
  const refuse = (message: string) => errorAt('query.orderBy', message);
  if (!key) {
    const fields = Object.keys(sortKeys);
    throw refuse(`${quoted(field)} is not one of ${fields.join(', ')}.${didYouMean(field, fields)}`);
  }
  if (!/^(asc|desc)$/i.test(direction) || rest.length > 0)
    throw refuse('Expected FIELD, FIELD asc or FIELD desc');
  return { key, isDescending: direction.toLowerCase() === 'desc' };
}

const signatureOf = ({ key, isDescending }: Ordering) => `${isDescending ? '-' : '+'}${key.sql}`;

/** A cursor carries its sort value, so that it still works once its row has changed or gone. */
export function cursorOf(ordering: Ordering, { sortValue, rowId }: RowPosition): string {
  return Buffer.from(JSON.stringify([signatureOf(ordering), sortValue, rowId])).toString('base64url');
}

export function parseCursor(ordering: Ordering, cursor: string, idPattern: RegExp): RowPosition | undefined {
  const isValue = (text: string) =>
    ordering.key.type === 'text' ? !text.includes('\0') : parseInstant(text) === text;
  const schema = z.tuple([
    z.literal(signatureOf(ordering)),
    z.string().refine(isValue).nullable(),
    z.string().regex(idPattern),
  ]);
  try {
    const [, sortValue, rowId] = schema.parse(JSON.parse(Buffer.from(cursor, 'base64url').toString()));
    return { sortValue, rowId };
  } catch {
    return undefined;
  }
}
