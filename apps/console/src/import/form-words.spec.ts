import { inFormWords } from './form-words.js';

test.each([
  ['Add --column quantity=HEADER.', 'Choose a column for quantity.'],
  ["Choose with --column 'tax=#3' for it", 'Choose with the column “#3” as tax for it'],
  [String.raw`add --column 'fee=Bob'\''s fee'.`, "choose the column “Bob's fee” as fee."],
  ['Add --column discount= to ignore it.', 'Choose no column for discount to ignore it.'],
  ['Add --date-format dmy for 2024-04-03', 'Choose “Dates” dmy for 2024-04-03'],
  ['"--constructor" is no number', '"--constructor" is no number'],
])('%s', (message, expected) => expect(inFormWords(message)).toBe(expected));
