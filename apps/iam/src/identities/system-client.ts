/** The client of the sessions that /auth/login starts, as the console and the CLI do. */
export const SYSTEM_CLIENT = {
  id: '00000000-0000-7000-8000-000000000001',
  properties: { name: 'Ordna', description: 'Signs in through /auth/login', clientType: 'system' },
};
