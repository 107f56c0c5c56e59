import * as fc from 'fast-check';
import { dayOf, periodConditions, periodOf } from './period.js';

const read = (search, usual?, now?) => periodOf(new URLSearchParams(search), usual, now);

test('a preset ends today, and given days come before it', () => {
  const now = new Date(2024, 2, 1, 0, 5);
  expect(read('when=yesterday', 'all', now)).toMatchObject({ from: '2024-02-29', to: '2024-02-29' });
  expect(read('', '7d', now)).toMatchObject({ from: '2024-02-24', to: '2024-03-01' });
  expect(read('when=all', '7d', now)).toMatchObject({ from: undefined, to: undefined });
  expect(read('when=today&to=2020-01-31')).toMatchObject({ from: undefined, to: '2020-01-31' });
});

test.each(['2023-02-29', '2024-13-01', "2024-01-01' or true", '0000-01-01', 'soon'])(
  '%s is no day',
  (from) => {
    expect(read({ from })).toMatchObject({ title: 'All time', from: undefined });
  },
);

test('a period holds an instant just when it holds its local day', () => {
  const instant = fc.date({ min: new Date('2024-03-28'), max: new Date('2024-04-03'), noInvalidDate: true });
  const property = fc.property(instant, instant, instant, (first, last, at) => {
    const [from, to] = [dayOf(first), dayOf(last)];
    const [start, end] = periodConditions(read({ from, to })).map((text) => new Date(text.split("'")[1]));
    const day = at.toLocaleDateString('sv');
    expect(at >= start && at < end).toBe(day >= from && day <= to);
  });
  fc.assert(property, { seed: 1 });
});
