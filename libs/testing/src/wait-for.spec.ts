import { waitFor } from './wait-for.js';

test('gives the first truthy value, after falsy ones and errors', async () => {
  const steps = [() => 0, () => Promise.reject(new Error('Not yet')), () => 'ready'];
  expect(await waitFor(() => steps.shift()())).toBe('ready');
});

test('fails on timeout, with the last error as the cause', async () => {
  const cause = new Error('Not yet');
  await expect(waitFor(() => Promise.reject(cause), 30)).rejects.toMatchObject({ cause });
});

test('fails on timeout when the condition hangs', async () => {
  await expect(waitFor(() => new Promise(() => {}), 30)).rejects.toThrow('Not true in 30 ms');
});
