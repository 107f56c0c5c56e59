import { fillMarkers, MARKER_END, MARKER_START } from './markers.js';

const marked = (filler, content) => `${MARKER_START}${filler}:${content}${MARKER_END}`;

test('each marker is filled, and the text around it is kept', () => {
  const answer = Buffer.from(`{"王":${marked(1, 'å:')},"b":${marked(0, '')}}`);
  const fillers = [() => ['[', ']'], (content) => [JSON.stringify(content.repeat(40_000)), ' ']];
  const filled = `{"王":"${'å:'.repeat(40_000)}" ,"b":[]}`;
  const bytes = Buffer.byteLength(filled);
  expect(fillMarkers(answer, fillers, bytes).toString()).toBe(filled);
  expect(fillMarkers(answer, fillers, bytes - 1)).toBeUndefined();
});

test('filling stops at the limit, however much a filler has to give', () => {
  function* endless() {
    for (;;) yield '[0,1],';
  }
  expect(fillMarkers(Buffer.from(marked(0, '')), [endless], 1_000_000)).toBeUndefined();
});
