import { ACTOR_TYPES, declarationOf, NODE_NAMES, snakeCase } from '#contracts';
import { buildModel, SQL_TYPES } from '#graph-model';
import { createStore } from '#testing';

let store;
beforeAll(async () => (store = await createStore()));
afterAll(() => store?.close());

const { nodes } = buildModel();

test.each(NODE_NAMES)('a migration has made the table of %s, with every declared column', async (name) => {
  const { table, fields, edges } = nodes.get(name);
  const references = [...edges.values()].filter(({ isOwner }) => isOwner).map(({ join }) => join.field);
  const ordinal = references.length > 0 ? [{ column: 'ordinal', type: 'number' }] : [];
  const declared = [...fields.values(), ...references, ...ordinal].filter(({ jsonKey }) => !jsonKey);
  const columns = await store.database.query(
    `select attname as name, attnotnull as "isRequired", collname as collation,
            replace(replace(format_type(atttypid, null), 'timestamp with time zone', 'timestamptz'), 'integer', 'numeric') as type
       from pg_attribute left join pg_collation on pg_collation.oid = attcollation
      where attrelid = to_regclass($1) and attnum > 0`,
    [table],
  );
  const wanted = declared.map(({ column, type, nullable }) => [
    column,
    {
      type: SQL_TYPES[type] ?? 'jsonb',
      ...(nullable && { isRequired: false }),
      // Text must sort by code point, as it does in the search engines.
      ...(SQL_TYPES[type] === 'text' && { collation: 'C' }),
    },
  ]);
  expect(Object.fromEntries(columns.map((column) => [column.name, column]))).toMatchObject(
    Object.fromEntries(wanted),
  );
});

test.each(ACTOR_TYPES)('the actor %s has a number, with a sequence and a unique constraint', async (type) => {
  expect(declarationOf(type).fields).toHaveProperty(`${type}Number`, 'text');
  const names = [`${snakeCase(type)}_numbers`, `${nodes.get(type).table}_number`];
  const found = await store.database.query(
    'select name from unnest($1::text[]) name where to_regclass(name) is not null',
    [names],
  );
  expect(found.map(({ name }) => name)).toEqual(names);
});
