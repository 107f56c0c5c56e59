import { prepareCheckout } from './checkout.js';

await prepareCheckout();
await import('../../dist/bench/src/files/main.js');
