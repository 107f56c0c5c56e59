import { issuerFor } from './issuer.js';

test.each([
  ['http://127.0.0.1:4000', 'localhost:4000', 'http://localhost:4000'],
  ['http://localhost:4000', '[::1]:4000', 'http://[::1]:4000'],
  ['http://127.0.0.1:4000', 'localhost:4001', 'http://127.0.0.1:4000'],
  ['http://127.0.0.1:4000', 'other.example:4000', 'http://127.0.0.1:4000'],
  ['http://127.0.0.1:4000', undefined, 'http://127.0.0.1:4000'],
  ['https://shop.example/ordna', 'localhost', 'https://shop.example/ordna'],
])('%s, asked as %s, is the issuer %s', (publicUrl, host, issuer) => {
  expect(issuerFor(publicUrl, host)).toBe(issuer);
});
