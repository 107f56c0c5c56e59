import type { Findings } from '../findings.js';
import type { ReadOrder } from '../grouping/imported-order.js';

/** `existing` is an order that was already stored and, without --update, skipped. */
export type Outcome = 'created' | 'updated' | 'unchanged' | 'existing' | 'rejected';

export interface Reporting {
  findings: Findings;
  onOutcome: (read: ReadOrder, outcome: Outcome) => void;
}

export function reject({ findings, onOutcome }: Reporting, read: ReadOrder, reason: string): void {
  findings.reject({ line: read.line, orderNumber: read.order.orderNumber, reason });
  onOutcome(read, 'rejected');
}

export const refusal = (message: string) => `The server refused the order: ${message}`;
