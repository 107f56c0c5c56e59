// Usage: nx.js ARGUMENTS. Nx, on Node.js 24 and with the dependencies installed.
import { build, installTools, nx } from './checkout.js';

await installTools();
const args = process.argv.slice(2);
if (args.join() === 'build') await build();
else process.exitCode = await nx(args);
