import { DEFAULT_LIMITS } from '#settings';
import { LoadGate } from './load-gate.js';

const MB = 1024 * 1024;
const UNREAD = 'ORDNA_LIMIT_UNREAD_ANSWER_BYTES';

let gate;
beforeEach(() => {
  const limits = { requestsInFlight: 8, bytesInFlight: 8 * MB, unreadAnswerBytes: 10 * MB };
  gate = new LoadGate({ ...DEFAULT_LIMITS, ...limits });
});

function answer(bytes, mayRefuse = true) {
  const admission = gate.enter('ann', 0);
  gate.holdAnswer(admission, bytes, mayRefuse);
  return admission;
}

it('holds large answers up to the limit, and small ones always', () => {
  const first = answer(20 * MB);
  expect(() => answer(2 * MB)).toThrow(UNREAD);
  answer(1000);

  gate.leave(first);
  answer(4 * MB);
  answer(4 * MB);
  expect(() => answer(4 * MB)).toThrow(UNREAD);
});

it("holds every write's answer, and admits no write of a caller who is over the limit", () => {
  answer(6 * MB, false);
  gate.demandRoomForWrite('ann');
  const second = answer(8 * MB, false);
  expect(() => gate.demandRoomForWrite('ann')).toThrow(UNREAD);
  gate.demandRoomForWrite('bo');
  gate.leave(second);
  gate.holdAnswer(second, 8 * MB, false);
  gate.demandRoomForWrite('ann');
});

it.each([
  ['places', 8, 1],
  ['bytes', 4, 2 * MB],
])('one caller can use up the %s, and another still gets in', (_room, count, bytes) => {
  const [first] = Array.from({ length: count }, () => gate.enter('ann', bytes));
  expect(() => gate.enter('ann', bytes)).toThrow('Too many requests');
  const other = gate.enter('bo', bytes);

  for (const admission of [first, first, other]) gate.leave(admission);
  gate.enter('ann', bytes);
  expect(() => gate.enter('ann', bytes)).toThrow('Too many requests');
});
