import { gunzipStream, MemoryScratch, type Host } from '#importer';
import countries, { type LocaleData } from 'i18n-iso-countries';

const LAYOUTS = import.meta.glob<string>('../../../../../libs/importer/src/layouts/declarations/*.yaml', {
  eager: true,
  query: '?raw',
  import: 'default',
});
const LANGUAGES = import.meta.glob<LocaleData>(
  '../../../../../node_modules/i18n-iso-countries/langs/*.json',
  { eager: true, import: 'default' },
);

export const browserHost: Host = {
  newScratch: () => new MemoryScratch(),
  gunzip: gunzipStream,
  layouts: () =>
    new Map(Object.entries(LAYOUTS).map(([path, text]) => [/([^/]+)\.yaml$/.exec(path)![1]!, text])),
  ownLayout: () => Promise.resolve(undefined),
  countries() {
    for (const language of Object.values(LANGUAGES)) countries.registerLocale(language);
    return countries;
  },
};
