import { z } from 'zod';

export const SEVERITIES = ['information', 'warning', 'error'] as const;

export const signalSchema = z.object({
  key: z.string(),
  severity: z.enum(SEVERITIES),
  code: z.string(),
  messageTemplate: z.string().describe('Text in which {name} stands for the property of that name'),
  message: z.string().describe('The template with its properties filled in'),
  properties: z.record(z.string(), z.unknown()),
  updatedAt: z.iso.datetime(),
});

export type Signal = z.output<typeof signalSchema>;

/** A signal as it is reported, before its message and time are filled in. */
export type SignalReport = Omit<Signal, 'message' | 'updatedAt' | 'properties'> & {
  properties?: Signal['properties'];
};

/** A signal's state at the time `at`, in milliseconds. A null `signal` means removed. The latest state wins. */
export interface SignalState<Content = Signal> {
  key: string;
  at: number;
  signal: Content | null;
}

const MAX_MESSAGE_LENGTH = 4000;

/** How often a service sends its heartbeat and repeats its signals. */
export const SIGNAL_REFRESH_MS = 2000;

export function signalOf(report: SignalReport, at: number): Signal {
  const { key, severity, code, messageTemplate, properties = {} } = report;
  let room = MAX_MESSAGE_LENGTH;
  const filled = messageTemplate.replace(/\{([^{}]+)\}/g, (placeholder, name: string) => {
    if (room <= 0) return '';
    const value = Object.hasOwn(properties, name) ? properties[name] : undefined;
    const text = typeof value === 'string' ? value : (JSON.stringify(value) ?? placeholder);
    room -= text.length;
    return text;
  });
  const message = filled.slice(0, MAX_MESSAGE_LENGTH).toWellFormed();
  return { key, severity, code, messageTemplate, message, properties, updatedAt: new Date(at).toISOString() };
}
