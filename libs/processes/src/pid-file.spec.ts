import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { PidFile } from './pid-file.js';
import { assertCanListen, freePort } from './ports.js';

// The last thread to end frees the memory and only then closes the port, so more memory widens the gap.
const LISTENER = `globalThis.ballast = Buffer.alloc(200e6, 1);
  require('node:net').createServer().listen(process.argv[1], '127.0.0.1', () => console.log('Listening'))`;

const folder = mkdtempSync(join(tmpdir(), 'ordna-pid-'));
afterAll(() => rmSync(folder, { recursive: true }));

test('a killed process counts as living until it has let go of its port', async () => {
  const record = new PidFile(join(folder, 'listener.pid'));
  for (let round = 0; round < 10; round++) {
    const port = await freePort();
    const child = spawn(process.execPath, ['-e', LISTENER, String(port)]);
    await once(child.stdout, 'data');
    expect(record.claim(child.pid)).toBe(true);
    child.kill('SIGKILL');
    while (record.livingPid());
    await expect(assertCanListen(port)).resolves.toBeUndefined();
  }
});
