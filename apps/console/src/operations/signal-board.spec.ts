import { PLOTTED_MS, SignalBoard } from './signal-board.js';

const key = 'graph/search/order';
const report = (backlog) => ({ type: 'signal', signal: { key, properties: { perSecond: 0, backlog } } });

test('keeps the samples that the plot shows, with the one that holds at its left edge', () => {
  const board = new SignalBoard();
  for (const at of [0, 1000, 2000, PLOTTED_MS + 1500]) board.take(report(at), at);
  const samples = board.view(PLOTTED_MS + 1500).samples.get(key);
  expect(samples.map(({ backlog }) => backlog)).toEqual([1000, 2000, PLOTTED_MS + 1500]);
});

test('keeps the last known state while disconnected, and forgets a removed signal', () => {
  const board = new SignalBoard();
  board.take(report(1), 0);
  board.take({ type: 'disconnected' }, 1);
  expect(board.view(1)).toMatchObject({ connection: 'reconnecting', signals: [{ key }] });
  board.take({ type: 'removed', key }, 2);
  expect(board.view(2)).toMatchObject({ signals: [], samples: new Map() });
});
