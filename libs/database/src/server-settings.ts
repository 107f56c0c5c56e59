export type ServerSettings = Record<string, string | number>;

const OPTIONS_IN_URL = /(?<=[?&])options=[^&#]*&?/g;

/**
 * The driver's `connectionString` and `options` for these settings. It would let `options` in the URL replace
 * them, so those are moved to the front, where ours win.
 */
export function withServerSettings(url: string, settings: ServerSettings) {
  const given = url.match(OPTIONS_IN_URL)?.map((pair) => new URLSearchParams(pair).get('options')) ?? [];
  const own = Object.entries(settings).map(([name, value]) => `-c ${name}=${value}`);
  return { connectionString: url.replace(OPTIONS_IN_URL, ''), options: [...given, ...own].join(' ') };
}
