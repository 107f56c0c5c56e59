import * as fc from 'fast-check';
import { DateTime } from 'luxon';
import { pickReading } from './convention.js';
import { instantOf, parseMoment } from './moment.js';
import { zoneNamed } from './zone.js';

function read(text, order?, zone = 'UTC') {
  const moment = parseMoment(text);
  const date = pickReading(moment.dates, order, false);
  return date && instantOf(date, moment, zoneNamed(zone));
}

test.each([
  ['2024-01-31', '2024-01-31T00:00:00.000Z'],
  ['2024-01-31T08:26:05.123456+01:00', '2024-01-31T07:26:05.123456Z'],
  ['2024-01-31 08:26:05 -0530', '2024-01-31T13:56:05.000Z'],
  ['2024/1/31 8:26', '2024-01-31T08:26:00.000Z'],
  ['2024年1月31日', '2024-01-31T00:00:00.000Z'],
  ['20240131', '2024-01-31T00:00:00.000Z'],
  ['20240131T082605Z', '2024-01-31T08:26:05.000Z'],
  ['31.01.2024 08.26', '2024-01-31T08:26:00.000Z'],
  ['31. 1. 2024', '2024-01-31T00:00:00.000Z'],
  ['1/31/24 12:05 AM', '2024-01-31T00:05:00.000Z'],
  ['1/31/2024 12:05:00 p.m. EST', '2024-01-31T17:05:00.000Z'],
  ['04-Jul-96', '1996-07-04T00:00:00.000Z'],
  ['January 31st, 2024 at 8:26 PM', '2024-01-31T20:26:00.000Z'],
  ['Wed, 31 Jan 2024 08:26:00 GMT', '2024-01-31T08:26:00.000Z'],
  ['Wed Jan 31 2024 08:26:00 GMT+0100 (Central European Standard Time)', '2024-01-31T07:26:00.000Z'],
  ['3. März 2024', '2024-03-03T00:00:00.000Z'],
  ['45322.35138889', '2024-01-31T08:26:00.000Z'],
  ['1706689560', '2024-01-31T08:26:00.000Z'],
])('%s is %s', (text, instant) => expect(read(text)).toBe(instant));

test.each([
  '2025-02-30',
  '13/13/2024',
  '2024-01-31 25:00',
  '2024-01-31 8:26 XYZ',
  '0000-00-00',
  'May 2024',
  'yesterday',
  '12',
  '03/04/2024',
])('%s alone is no instant', (text) => expect(read(text)).toBeUndefined());

test('a zone applies only to times that name none', () => {
  expect(read('2024-07-01 12:00', undefined, 'Europe/Stockholm')).toBe('2024-07-01T10:00:00.000Z');
  expect(read('2024-01-01', undefined, '+02:00')).toBe('2023-12-31T22:00:00.000Z');
  expect(read('2024-07-01T12:00Z', undefined, 'Europe/Stockholm')).toBe('2024-07-01T12:00:00.000Z');
  expect(() => zoneNamed('Mars/Olympus')).toThrow('--timezone');
});

test('a time that luxon has formatted reads back', async () => {
  const spelling = fc.constantFrom(
    ['dd/MM/yyyy HH:mm', 'dmy', 'en'],
    ['M/d/yy h:mm a', 'mdy', 'en'],
    ['yy-MM-dd HH:mm', 'ymd', 'sv'],
    ['d MMM yyyy, HH:mm', undefined, 'fr'],
    ['cccc, d. MMMM yyyy HH:mm', undefined, 'de'],
    ['ccc d MMM yyyy H:mm', undefined, 'es'],
  );
  const property = fc.property(
    fc.integer({ min: 0, max: 28_000_000 }),
    spelling,
    (minutes, [format, order, locale]) => {
      const time = DateTime.fromMillis(minutes * 60_000, { zone: 'UTC', locale });
      expect(read(time.toFormat(format), order)).toBe(time.toISO());
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 500 });
});
