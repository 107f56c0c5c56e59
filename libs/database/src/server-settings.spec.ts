import pg from 'pg';
import { withServerSettings } from './server-settings.js';

test.each([
  ['postgres://me:p%40ss@db/orders', '-c TimeZone=UTC'],
  ['postgres://me:p%40ss@db/orders?options=-c%20TimeZone%3DCET', '-c TimeZone=CET -c TimeZone=UTC'],
  ['postgres://me:p%40ss@db/orders?options=endpoint%3Done&port=5432', 'endpoint=one -c TimeZone=UTC'],
  ['postgres://me:p%40ss@db/orders?port=5432&options=-cjit=on', '-cjit=on -c TimeZone=UTC'],
])('our settings reach the server last with %s', (url, options) => {
  const { connectionParameters } = new pg.Client(withServerSettings(url, { TimeZone: 'UTC' }));
  expect(connectionParameters).toMatchObject({ options, host: 'db', port: 5432, database: 'orders' });
  expect(connectionParameters.password).toBe('p@ss');
});
