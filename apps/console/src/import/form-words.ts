/** The page's field for each flag of the command line. */
export const FIELD_LABELS = {
  layout: 'Layout',
  currency: 'Currency',
  timezone: 'Time zone',
  tax: 'Tax',
  'date-format': 'Dates',
  decimal: 'Decimal mark',
  encoding: 'Encoding',
  delimiter: 'Delimiter',
  sheet: 'Sheet',
  update: 'Update stored orders',
};

/** The importer's advice names flags, which mean nothing on this page. */
export function inFormWords(message: string): string {
  return message
    .replace(
      /--column (?:'([\w.]+)=((?:[^']|'\\'')*)'|([\w.]+)=([\w#.-]*\w)?)/g,
      (_flag, ...parts: (string | undefined)[]) => {
        const [target, header] = [parts[0] ?? parts[2], parts[1] ?? parts[3]];
        if (!header) return `no column for ${target}`;
        return header === 'HEADER'
          ? `a column for ${target}`
          : `the column “${header.replaceAll("'\\''", "'")}” as ${target}`;
      },
    )
    .replace(/--([a-z-]+)/g, (flag, name: string) =>
      Object.hasOwn(FIELD_LABELS, name) ? `“${FIELD_LABELS[name as keyof typeof FIELD_LABELS]}”` : flag,
    )
    .replace(/\b([Aa])dd (?=“|a column|no column|the column)/g, (_add, initial: string) =>
      initial === 'A' ? 'Choose ' : 'choose ',
    );
}
