// npm runs this before it packs the package, or installs it from a Git repository. With the argument
// `client`, it also fills the folder that the client's own package is made from.
import { createRequire } from 'node:module';
import { runToEnd } from '../../apps/cli/bin/node-24.js';
import { prepareCheckout, root } from './checkout.js';
import { copyClient } from './copy-client.js';

await prepareCheckout();
const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
const args = [tsc, '--project', 'libs/client/tsconfig.declarations.json'];
process.exitCode = await runToEnd(process.execPath, args, { cwd: root, stdio: ['ignore', 2, 2] });
if (process.argv[2] === 'client' && !process.exitCode) copyClient();
