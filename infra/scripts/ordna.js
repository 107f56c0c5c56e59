// The command line, from a checkout.
import { prepareCheckout } from './checkout.js';

// npm cannot forward a kill -9. A changed parent id shows that npm has died.
const parent = process.ppid;
const followNpm = () => process.ppid !== parent && process.kill(process.pid, 'SIGKILL');
if (process.env.npm_lifecycle_event) setInterval(followNpm, 200).unref();

await prepareCheckout();
await import('../../dist/apps/cli/src/main.js');
