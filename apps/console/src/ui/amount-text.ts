import { numberText, type ExactNumber } from '#client';

const formats = new Map<string | undefined, Intl.NumberFormat>();

/** Never rounds: `Intl` formats a numeric string as an exact decimal. */
export function amountText(amount: ExactNumber | null | undefined, currency?: string | null): string {
  if (amount == null) return '';
  return formatOf(currency ?? undefined).format(numberText(amount) as Intl.StringNumericLiteral);
}

function formatOf(currency: string | undefined): Intl.NumberFormat {
  let format = formats.get(currency);
  if (!format) {
    const style = currency ? 'currency' : 'decimal';
    format = new Intl.NumberFormat(undefined, { style, currency, maximumFractionDigits: 100 });
    formats.set(currency, format);
  }
  return format;
}
