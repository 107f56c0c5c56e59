import { Bus } from '#bus';
import type { Settings } from '#settings';
import { pino } from 'pino';
import { safeText } from '../output/safe-text.js';

/** Connects as a service does, but tells the terminal why it waits. */
export function connectCommand(settings: Settings, patience?: AbortSignal): Promise<Bus> {
  const write = (line: string) => {
    const { msg, reason } = JSON.parse(line) as { msg: string; reason?: string };
    if (reason) process.stderr.write(`${safeText(`${msg}: ${reason}`)}\n`);
  };
  return Bus.connect('cli', settings, pino({ level: 'warn' }, { write }), patience);
}
