import { createOrder, startOrdna } from '#testing';
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { launch, outputOf, ROOT } from '../operations/command.js';

const project = mkdtempSync(join(tmpdir(), 'ordna-client-'));
const npmVariables = Object.keys(process.env).filter((name) =>
  /^npm_(package|lifecycle|config_local)/.test(name),
);
const env = Object.fromEntries(npmVariables.map((name) => [name]));

let ordna;

beforeAll(async () => (ordna = await startOrdna()));
afterAll(async () => {
  await ordna?.stop();
  rmSync(project, { recursive: true, force: true });
});

test('the client packs and installs by itself, and works with its types', async () => {
  const packed = await outputOf('npm', ['pack', '--json', '--pack-destination', project], {
    cwd: join(ROOT, 'libs/client'),
    env,
  });
  writeFileSync(join(project, 'package.json'), '{"private": true, "type": "module"}');
  const flags = ['--prefer-offline', '--no-audit', '--no-fund'];
  await outputOf('npm', ['install', `./${JSON.parse(packed)[0].filename}`, ...flags], { cwd: project, env });
  const installed = readdirSync(join(project, 'node_modules')).filter((name) => !name.startsWith('.'));
  expect(installed).toEqual(['eventsource-parser', 'ordna-client', 'zod']);

  await ordna.owner.actor('order', 'new', [createOrder('ALONE')]);
  const program = `
    import { OrdnaClient } from 'ordna-client';
    const client = new OrdnaClient({ url: '${ordna.url}', token: '${ordna.owner.token}' });
    const { nodes } = await client.changes.page({ edge: 'orders', node: { fields: ['orderNumber'] } });
    console.log(nodes[0]?.orderNumber, nodes[0]?.orderId.length);`;
  writeFileSync(join(project, 'use.js'), program);
  expect(await outputOf(process.execPath, ['use.js'], { cwd: project })).toBe('ALONE 36\n');

  writeFileSync(join(project, 'use.ts'), `${program}\nnodes[0]?.orderTotal;`);
  const tsc = [
    join(ROOT, 'node_modules/typescript/bin/tsc'),
    '--noEmit',
    '--strict',
    '--module',
    'nodenext',
    'use.ts',
  ];
  const check = launch(process.execPath, tsc, { cwd: project });
  await check.ended;
  expect(check.output.match(/error .*/g)).toEqual([
    expect.stringContaining("Property 'orderTotal' does not exist"),
  ]);
}, 300_000);
