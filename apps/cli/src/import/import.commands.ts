import { InvalidArgumentError, Option, type Command } from 'commander';
import {
  addCommonOptions,
  apiCommand,
  wholeNumber,
  type CommonOptions,
} from '../command-line/common-options.js';
import type { ImportFlags } from './import-orders.js';

const DESCRIPTION = `Import orders from a shop's export, or any CSV, TSV, .xlsx or JSON file.
FILE may be gzipped, and is - for standard input. An order with a bad row is left out, and the exit status is then 1. Orders whose numbers exist are skipped, so an import can be run again; with --update they are brought in line with the file.`;

const TARGETS = `
Targets of --column:
  Required    orderNumber; productNumber or description; quantity; unitPrice or lineTotal
  Money       orderTotal, discountRate, taxRate
              on each row: discount, tax, fee, lineShipping, rowTotal
              once for the order: orderDiscount, orderTax, orderFee, shippingPrice
  The order   orderState, cancelledAt, paidAt, createdAt, createdTime, timeZone, customerNumber,
              channelKey, currencyCode, taxIncluded, discountCode
  Addresses   invoiceAddress.KEY, deliveryAddress.KEY, where KEY is name, firstName, lastName, careOf,
              attention, addressLine1, addressLine2, postalCode, city, state, countryCode, email or phone
  Your own    dynamic.KEY (of the line), order.dynamic.KEY
  HEADER may be a position such as #3, or empty to map nothing.`;

const DECIMAL_MARKS = new Map(Object.entries({ point: '.', dot: '.', '.': '.', comma: ',', ',': ',' }));
const DELIMITERS = new Map(Object.entries({ comma: ',', semicolon: ';', tab: '\t', '\\t': '\t', pipe: '|' }));

const collect = (value: string, earlier: string[] = []) => [...earlier, value];

function expecting(expectation: string, parse: (text: string) => string | undefined) {
  return (text: string) => {
    const value = parse(text);
    if (value === undefined) throw new InvalidArgumentError(`Expected ${expectation}.`);
    return value;
  };
}

const currency = expecting(
  'a three-letter code, such as EUR',
  (text) => /^[A-Z]{3}$/.exec(text.toUpperCase())?.[0],
);
const decimal = expecting('point or comma', (text) => DECIMAL_MARKS.get(text));
const delimiter = expecting(
  'one character, or tab',
  (text) => DELIMITERS.get(text) ?? /^[^"\r\n]$/.exec(text)?.[0],
);
/** `DD/MM/YYYY` is understood as `dmy`. */
const dateOrder = expecting(
  'dmy, mdy or ymd',
  (text) =>
    /^(dmy|mdy|ymd)/.exec(
      text
        .toLowerCase()
        .replace(/[^dmy]/g, '')
        .replace(/(.)\1+/g, '$1'),
    )?.[0],
);

export function registerImport(program: Command): void {
  const group = addCommonOptions(program.command('import')).description('Import orders from a file');
  apiCommand(group, 'orders <file>', DESCRIPTION, [
    'ordna import orders orders.csv --dry-run',
    'ordna import orders sales.csv.gz --currency GBP --timezone Europe/London',
    'ordna import orders orders_export.csv --update',
    'ordna import orders export.tsv --column orderNumber=Receipt --column order.dynamic.gift=Gift',
  ])
    .option('--update', 'change stored orders where the file differs')
    .option('--layout <name|file>', 'how to read the columns, or none (default: told from the headers)')
    .option('--column <target=header>', 'map a column; usual headers need none; may be repeated', collect)
    .option('--currency <code>', 'the currency of orders whose rows name none', currency)
    .option('--timezone <zone>', 'the zone of times that have none (default: UTC)')
    .addOption(
      new Option('--tax <where>', 'whether tax is added to the prices or included in them').choices([
        'added',
        'included',
      ]),
    )
    .option('--sheet <name|number>', 'the sheet of a workbook (default: the first with orders)')
    .option('--date-format <order>', 'dmy, mdy or ymd, where the dates do not show it', dateOrder)
    .option('--decimal <mark>', 'point or comma, where the numbers do not show it', decimal)
    .option('--encoding <name>', 'such as windows-1250, where the file does not show it')
    .option('--delimiter <character>', 'if it is not a comma, semicolon, tab or pipe', delimiter)
    .option(
      '--max-unpacked <megabytes>',
      'how large a workbook or gzip file may be when unpacked',
      wholeNumber,
    )
    .option('--dry-run', 'print what would be imported; needs a server only with --update')
    .option('--preview <count>', 'how many orders a dry run lists', wholeNumber, 10)
    .option('--wait', 'end only when every order is searchable')
    .addHelpText('after', TARGETS)
    .action(async (file: string, flags: ImportFlags) =>
      (await import('./import-orders.js')).importOrders(file, flags),
    );

  apiCommand(group, 'layouts [name]', 'List the built-in layouts, or print one as a start for your own.', [
    'ordna import layouts',
    'ordna import layouts shopify > my-shop.yaml',
  ]).action(async (name: string | undefined, flags: CommonOptions) =>
    (await import('./list-layouts.js')).listLayouts(name, flags),
  );
}
