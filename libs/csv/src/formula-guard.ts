// Spreadsheets also run a cell that starts with the full-width forms, or with white space before them.
const FORMULA = /^'*(\s*[=+\-@＝＋－＠]|[\t\r])/;

/** Text that a spreadsheet shows and does not run. Text that only looks guarded gets a guard too. */
export const guarded = (text: string) => (FORMULA.test(text) ? `'${text}` : text);

export const unguarded = (text: string) =>
  text.startsWith("'") && FORMULA.test(text) ? text.slice(1) : text;
