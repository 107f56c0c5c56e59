import { startOrdna } from '#testing';
import { listStatements } from './contract-rules/lists.js';
import { passwordStatements, sessionStatements } from './contract-rules/passwords-and-sessions.js';
import { principalStatements } from './contract-rules/principals.js';
import { clientStatements, roleStatements } from './contract-rules/roles-and-clients.js';

let ordna;
beforeAll(async () => (ordna = await startOrdna()));
afterAll(() => ordna?.stop());

describe.each([
  ['principals', principalStatements],
  ['passwords', passwordStatements],
  ['sessions', sessionStatements],
  ['roles', roleStatements],
  ['clients', clientStatements],
  ['lists', listStatements],
])('%s', (_topic, statements) => {
  test.each(Object.entries(statements))('%s', (_statement, check) => check(ordna));
});
