import { z } from 'zod';
import type { Settings } from './settings.js';

export interface ElasticsearchAccess {
  /** Without credentials or a trailing slash. */
  nodes: string[];
  /** For every request. They hold the credentials. */
  headers: { authorization?: string };
}

const encodedKey = z
  .string()
  .trim()
  .regex(/^[\w+/=-]+$/, 'must be the key in its `encoded` form');

/** Where the cluster is and how to sign in, for the search engine and for the check of its health. */
export function elasticsearchAccess(settings: Settings): ElasticsearchAccess {
  const urls = (settings.elasticsearchUrl ?? '').split(',').map(urlOf);
  const user = urls.find(({ username }) => username);
  const apiKey = settings.read('ORDNA_ELASTICSEARCH_API_KEY', encodedKey.optional());
  if (apiKey && user) {
    throw new Error(
      'ORDNA_ELASTICSEARCH_API_KEY: set a key, or a user in ORDNA_ELASTICSEARCH_URL, but not both',
    );
  }
  const basic =
    user && Buffer.from(decodeURIComponent(`${user.username}:${user.password}`)).toString('base64');
  const authorization = apiKey ? `ApiKey ${apiKey}` : basic && `Basic ${basic}`;
  return {
    nodes: urls.map(({ origin, pathname }) => origin + pathname.replace(/\/$/, '')),
    headers: authorization ? { authorization } : {},
  };
}

function urlOf(text: string): URL {
  const url = URL.parse(text.trim());
  if (url && /^https?:$/.test(url.protocol)) return url;
  throw new Error('ORDNA_ELASTICSEARCH_URL: is not an http or https URL, or a list of them');
}
