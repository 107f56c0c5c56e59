// Spreadsheets also run a cell that starts with the full-width forms, or with white space before them.
const FORMULA = /^'*(\s*[=+\-@＝＋－＠]|[\t\r])/;

/** Prefixes `'` so that a spreadsheet does not run the text. `'=1` gets one too, so `unguarded` can undo it. */
export const guarded = (text: string) => (FORMULA.test(text) ? `'${text}` : text);

export const unguarded = (text: string) =>
  text.startsWith("'") && FORMULA.test(text) ? text.slice(1) : text;
