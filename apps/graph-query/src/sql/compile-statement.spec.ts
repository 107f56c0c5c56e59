import { buildModel } from '#graph-model';
import { DEFAULT_LIMITS } from '#settings';
import { Visibility } from '#visibility';
import * as fc from 'fast-check';
import { CursorCodec } from '../plan/cursor-codec.js';
import { planQuery } from '../plan/plan-query.js';
import { readNavigations } from '../request/read-navigations.js';
import { compileStatement } from './compile-statement.js';

const registry = new Map([['graph/order/fields/weight', { type: 'number', source: "dynamic->'weight'" }]]);
const { indexName } = buildModel(registry).nodes.get('order').fields.get('weight').custom;
const model = buildModel(registry, { validIndexes: new Set([indexName]) });
const OWNER = { grants: [{ resource: '*', permission: '*' }], attributes: {} };
const BY_CHANNEL = {
  grants: [{ resource: 'graph', permission: '*', attributeKeys: ['channelKey'] }],
  attributes: { channelKey: ['WEB'] },
};

function compile(navigations, caller = OWNER, inModel = model) {
  const context = {
    model: inModel,
    limits: DEFAULT_LIMITS,
    cursors: new CursorCodec(Buffer.alloc(32)),
    hits: new Map(),
  };
  const planning = { ...context, visibility: Visibility.of(inModel, caller), now: 0, navigations: 0 };
  return compileStatement(planQuery(planning, readNavigations(navigations)), context);
}

const lines = { edge: 'orderLines', require: true, node: { fields: ['quantity'] } };

// The snapshots are committed so that a review shows how a change alters the SQL.
it.each([
  [
    'one order by number',
    { edge: 'orders', filter: "orderNumber == 'O1'", limit: 1, node: { fields: ['orderId'] } },
    OWNER,
  ],
  [
    'orders with required lines, limited by channel',
    { edge: 'orders', count: true, node: { navigate: [lines] } },
    BY_CHANNEL,
  ],
  [
    'a sort on a defined field',
    { edge: 'orders', orderBy: 'weight desc', node: { fields: ['weight'] } },
    OWNER,
  ],
])('compiles %s', (_name, navigation, caller) => {
  const { text, values } = compile([navigation], caller);
  expect(
    [text.replace(/ (?=\(?select |from |where |order by |case when )/g, '\n'), ...values].join('\n'),
  ).toMatchSnapshot();
});

it('refuses to filter or sort by a field whose index is not valid, and still selects it', () => {
  const building = buildModel(registry);
  for (const use of [{ filter: 'weight > 1' }, { orderBy: 'weight' }]) {
    expect(() => compile([{ edge: 'orders', ...use }], OWNER, building)).toThrow(
      expect.objectContaining({ status: 409 }),
    );
  }
  expect(compile([{ edge: 'orders', node: { fields: ['weight'] } }], OWNER, building).text).toContain(
    'ordna_number',
  );
});

it("keeps a caller's text out of the statement", async () => {
  const textFor = (given) => {
    const quoted = `'${given.replaceAll("'", "''")}'`;
    const filter = `orderNumber == ${quoted} or customerNumber contains ${quoted} or tags anyof [${quoted}]`;
    return compile([{ edge: 'orders', alias: given, filter, node: { fields: [`dynamic->${quoted}`] } }]).text;
  };
  await fc.assert(
    fc.property(fc.string({ unit: 'binary' }), (text) => textFor(`'${text}`) === textFor('?')),
    { seed: 3, numRuns: 200 },
  );
});

it("checks an item's own channel where that is a defined field, which its asset does not share", () => {
  const channel = { type: 'text', source: "dynamic->'channel'" };
  const withAssets = buildModel(
    new Map(
      Object.entries({
        'actors/asset/types/van': {
          graphSetName: 'vans',
          items: { tyre: { graphSetName: 'tyres', edgeName: 'tyres' } },
        },
        'graph/asset/fields/channelKey': channel,
        'graph/asset.van.tyre/fields/channelKey': channel,
      }),
    ),
  );
  const { text } = compile(
    [{ edge: 'vans', node: { navigate: [{ edge: 'tyres' }] } }],
    BY_CHANNEL,
    withAssets,
  );
  expect(text).toContain("n1.dynamic->'channel'");
});

it('meters an answer whose keys alone could pass the limit', () => {
  const fields = Array.from({ length: 100 }, (_, at) => `dynamic->'${String(at).padEnd(900, 'k')}'`);
  expect(compile([{ edge: 'orders', limit: 1000, node: { fields } }]).text).toContain('ordna_metered');
});
