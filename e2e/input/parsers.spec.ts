import { ApiError } from '#contracts';
import { buildModel } from '#graph-model';
import { hitRanges, matcherOf, parseForgiving } from '#phrase';
import { DEFAULT_LIMITS } from '#settings';
import { Visibility } from '#visibility';
import * as fc from 'fast-check';
import { unzipSync, zipSync } from 'fflate';
import { damaged, expectReadOrRefused, ROUNDS } from '../../apps/cli/src/import/damage.spec-helper.js';
import { diskHost } from '../../apps/cli/src/import/disk-host.js';
import { read, saved, workbookOf } from '../../apps/cli/src/import/read-sample.spec-helper.js';
import { CursorCodec } from '../../apps/graph-query/src/plan/cursor-codec.js';
import { planQuery } from '../../apps/graph-query/src/plan/plan-query.js';
import { readNavigations } from '../../apps/graph-query/src/request/read-navigations.js';
import { compileStatement } from '../../apps/graph-query/src/sql/compile-statement.js';
import { oddText } from './odd-values.js';

const TIME_MS = ROUNDS * 60_000;
const isBadRequest = (error) => error instanceof ApiError && error.status < 500;
const damagedText = (...samples) =>
  fc.oneof({ arbitrary: damaged(samples).map(String), weight: 8 }, oddText, fc.constantFrom(...samples));

test(
  'a workbook with a damaged part',
  async () => {
    const styles = `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="[$-409]dd/mm/yyyy\\ hh:mm;@"/>
    <numFmt numFmtId="165" formatCode="00000"/></numFmts>
    <cellXfs>${[0, 164, 165, 9].map((id) => `<xf numFmtId="${id}"/>`).join('')}</cellXfs></styleSheet>`;
    const styled = (style, value) => ({ xml: `s="${style}"><v>${value}</v>` });
    const rows = [
      ['Order', 'SKU', 'Qty', 'Price', 'Date', 'Zip', 'Discount'],
      [
        1001,
        { xml: 't="inlineStr"><is><t>A_x000D_</t></is>' },
        2,
        9.5,
        styled(1, 45720.38),
        styled(2, 4321),
        styled(3, 0.5),
      ],
      [
        1002,
        'B',
        1,
        { xml: 't="n"><f>1+1</f><v>2E0</v>' },
        styled(1, 45721),
        { xml: 't="e"><v>#N/A</v>' },
        '',
      ],
    ];
    const parts = unzipSync(
      workbookOf({ Orders: rows }, { styles, properties: '<workbookPr date1904="0"/>' }),
    );
    const workbooks = fc.oneof(
      ...Object.entries(parts).map(([path, xml]) => ({
        arbitrary: damaged([xml]).map((bytes) =>
          Buffer.from(zipSync({ ...parts, [path]: new Uint8Array(bytes) }, { level: 0 })),
        ),
        weight: xml.length,
      })),
    );
    await expectReadOrRefused(workbooks, 200, read);
  },
  TIME_MS,
);

test(
  'a damaged layout',
  async () => {
    const declarations = [...diskHost.layouts().values()];
    const file = 'Name,Lineitem sku,Lineitem quantity,Lineitem price,Lineitem name\n#1,A,1,2,Mug';
    const fits = (error) => /^Error$/.test(error.name) && /column/i.test(error.message);
    await expectReadOrRefused(damaged(declarations), 150, (text) =>
      read(file, { layout: saved('layout.yaml', text) }).catch((error) =>
        fits(error) ? undefined : Promise.reject(error),
      ),
    );
  },
  TIME_MS,
);

test(
  'a forgiving phrase',
  async () => {
    const phrases = damagedText(
      'Müller +49 (0)171 555-0123',
      `"van der Berg" o'brien lant* #SO-000482`,
      '№ 12 王小明 *stand فاطمة',
    );
    const value = { text: 'Jürgen van der Berg, +49 171 5550123', kind: 'text', isOwn: true };
    const parseAndMatch = (text) => {
      const phrase = parseForgiving(text, DEFAULT_LIMITS);
      if (phrase.kind !== 'forgiving') return;
      matcherOf(phrase)([value, { ...value, text }]);
      hitRanges(phrase, { ...value, text });
    };
    await expectReadOrRefused(phrases, 1000, parseAndMatch, isBadRequest);
  },
  TIME_MS,
);

test(
  'periods, zones, groups and orderings',
  async () => {
    const model = buildModel();
    const context = {
      model,
      limits: DEFAULT_LIMITS,
      cursors: new CursorCodec(Buffer.alloc(32)),
      hits: new Map(),
    };
    const visibility = Visibility.of(model, { grants: [{ resource: '*', permission: '*' }], attributes: {} });
    const during = ["'2024-W06'", "'2024-Q1'", "'0001'", "'9999-12-31'", 'yesterday'].map(
      (period) => `createdAt during ${period}`,
    );
    const aggregate = (given) => ({ aggregates: { one: { by: ['createdAt.week'], ...given } } });
    const navigations = fc.oneof(
      damagedText(...during).map((filter) => ({ filter, timeZone: 'Pacific/Apia' })),
      damagedText('Europe/Stockholm', '+05:30', 'Etc/GMT-14').map((timeZone) => ({
        timeZone,
        filter: during[0],
        ...aggregate(),
      })),
      damagedText('createdAt.quarter', 'invoiceAddress.city', 'tags').map((key) => aggregate({ by: [key] })),
      damagedText('sum.orderTotal desc, count').map((orderBy) => aggregate({ sum: ['orderTotal'], orderBy })),
      damagedText('orderNumber natural desc, createdAt').map((orderBy) => ({ orderBy })),
    );
    const compile = (navigation) =>
      compileStatement(
        planQuery(
          { ...context, visibility, now: 0, navigations: 0 },
          readNavigations([{ edge: 'orders', ...navigation }]),
        ),
        context,
      );
    await expectReadOrRefused(navigations, 1000, compile, isBadRequest);
  },
  TIME_MS,
);
