import { freePort, ManagedProcess } from '#processes';
import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Installation } from './installation.js';
import { BENCH_FOLDER } from './wrk.js';

/** Only the columns that the queries ask for, and the indexes that serve them. */
const LEAN_TABLES = `
  create schema lean;
  create table lean.orders as
    select id, created_at, order_state, order_number, channel_key, customer_number, order_total,
           invoice_address->>'name' as invoice_name from orders order by created_at;
  create table lean.deliveries as
    select id, order_id, ordinal, shipping_total, dynamic->'myDynamicField' as my_dynamic_field from deliveries order by id;
  create table lean.order_lines as
    select id, delivery_id, ordinal, order_line_number, product_number, quantity, unit_price, order_line_total
    from order_lines order by delivery_id, ordinal;
  alter table lean.orders add primary key (id), add unique (order_number), alter created_at set not null;
  alter table lean.deliveries add primary key (id), add constraint of_order foreign key (order_id) references lean.orders;
  alter table lean.order_lines add primary key (id), add constraint of_delivery foreign key (delivery_id) references lean.deliveries;
  comment on constraint of_order on lean.deliveries is '@foreignFieldName deliveries';
  comment on constraint of_delivery on lean.order_lines is '@foreignFieldName orderLines';
  create index on lean.orders (order_state, created_at, id);
  create index on lean.deliveries (order_id, ordinal, id);
  create index on lean.order_lines (delivery_id, ordinal, id)`;

/** Installs PostGraphile if need be, and starts it on its own copy of the installation's orders. */
export async function startPeer({
  folder,
  settings,
  ordna: { database },
}: Installation): Promise<{ url: string; stop(): Promise<void> }> {
  const cwd = join(BENCH_FOLDER, 'peer');
  if (!existsSync(join(cwd, 'node_modules', '.package-lock.json'))) {
    execFileSync('npm', ['ci', '--ignore-scripts', `--prefix=${cwd}`], { cwd, stdio: ['ignore', 2, 2] });
  }
  await database.withConnection((connection) => connection.query(LEAN_TABLES));
  await database.query('vacuum analyze lean.orders, lean.deliveries, lean.order_lines');
  const port = await freePort();
  const env = {
    DATABASE_URL: settings.databaseUrl,
    PORT: String(port),
    NODE_ENV: 'production',
    GRAPHILE_ENV: 'production',
  };
  const peer = new ManagedProcess({
    name: 'peer',
    folder,
    cwd,
    command: process.execPath,
    args: ['server.js'],
    env,
  });
  await peer.start();
  return {
    url: `http://127.0.0.1:${port}`,
    stop: () => peer.kill().then(async () => void (await database.query('drop schema lean cascade'))),
  };
}
