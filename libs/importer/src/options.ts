import type { DecimalMark } from './values/amount.js';
import type { DateOrder } from './values/calendar-date.js';

export interface ImportOptions {
  /** Each is `TARGET=HEADER`. */
  column?: string[];
  /** The name of a built-in layout, a file, or `none`. */
  layout?: string;
  sheet?: string;
  tax?: 'added' | 'included';
  /** In megabytes. */
  maxUnpacked?: number;
  currency?: string;
  timezone?: string;
  encoding?: string;
  delimiter?: string;
  decimal?: DecimalMark;
  dateFormat?: DateOrder;
}
