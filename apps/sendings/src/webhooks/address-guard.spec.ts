import * as fc from 'fast-check';
import { BlockList } from 'node:net';
import { AddressGuard } from './address-guard.js';

const allows = (list, address, url = 'https://receiver.example/hook') =>
  new AddressGuard(list).allows(new URL(url), address);

const NOT_PUBLIC =
  `0.0.0.0/8 10.0.0.0/8 100.64.0.0/10 127.0.0.0/8 169.254.0.0/16 172.16.0.0/12 192.0.0.0/24 192.0.2.0/24
  192.168.0.0/16 198.18.0.0/15 198.51.100.0/24 203.0.113.0/24 224.0.0.0/4 240.0.0.0/4`.split(/\s+/);

test('no IPv4 address of a special range passes, in any of its IPv6 forms', async () => {
  const inRange = fc
    .tuple(fc.constantFrom(...NOT_PUBLIC), fc.noBias(fc.nat(2 ** 31 - 1)))
    .map(([range, offset]) => {
      const [start, bits] = range.split('/');
      const bytes = Buffer.from(start.split('.').map(Number));
      bytes.writeUInt32BE(bytes.readUInt32BE() + (offset % 2 ** (32 - bits)));
      return bytes;
    });
  const property = fc.property(inRange, (bytes) => {
    const [dotted, hex] = [bytes.join('.'), `${bytes.toString('hex', 0, 2)}:${bytes.toString('hex', 2)}`];
    const forms = [
      dotted,
      `::ffff:${dotted}`,
      `::ffff:${hex}`,
      `::${hex}`,
      `64:ff9b::${hex}`,
      `2002:${hex}::1`,
    ];
    expect(forms.filter((form) => allows('', form))).toEqual([]);
  });
  await fc.assert(property, { seed: 1, numRuns: 1000 });
});

test('a listed range lets in just its own addresses', async () => {
  const byte = fc.nat(255);
  const property = fc.property(byte, byte, fc.integer({ min: 8, max: 32 }), (a, b, bits) => {
    const oracle = new BlockList();
    oracle.addSubnet('10.64.0.0', bits);
    const address = `10.${a}.0.${b}`;
    expect(allows(`10.64.0.0/${bits}`, address)).toBe(oracle.check(address));
  });
  await fc.assert(property, { seed: 2, numRuns: 500 });
});

test.each([
  ['', '93.184.215.14', true],
  ['', '2606:2800:21f:cb07::1', true],
  ...[
    '::',
    '::1',
    'fe80::1',
    'fe80::1%eth0',
    'fd00:ec2::254',
    'fec0::1',
    'ff02::1',
    '2001:db8::1',
    '2001::1',
    'name',
    '',
  ].map((address) => ['', address, false]),
  ['127.0.0.1', '::ffff:127.0.0.1', true],
  ['127.0.0.1', '127.0.0.2', false],
  ['::1, fd00::/8', 'fd12::1', true],
  ['[::1]:443', '::1', true],
  ['10.0.0.1:8443', '10.0.0.1', false],
  ['Receiver.example', '10.0.0.1', true],
  ['https://receiver.example', '10.0.0.1', true],
  ['receiver.example:80', '10.0.0.1', false],
  ['example', '10.0.0.1', false],
])('with "%s" listed, %s passes: %s', (list, address, isAllowed) => {
  expect(allows(list, address)).toBe(isAllowed);
});

test.each(['*', '10.0.0.0/33', 'http://host/path', 'user@host'])(
  'the entry %s is refused by name',
  (entry) => {
    expect(() => new AddressGuard(entry)).toThrow(/^ORDNA_WEBHOOK_ALLOW: /);
  },
);
