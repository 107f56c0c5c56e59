import { Bus } from '#bus';
import type { Settings } from '#settings';
import { pino } from 'pino';
import { safeText } from '../output/safe-text.js';

/** Connects as a service does, but tells the terminal why it waits. */
export function connectCommand(settings: Settings, patience?: AbortSignal): Promise<Bus> {
  const write = (line: string) => {
    const { msg } = JSON.parse(line) as { msg: string };
    process.stderr.write(`${safeText(msg)}\n`);
  };
  return Bus.connect('cli', settings, pino({ level: 'warn' }, { write }), patience);
}
