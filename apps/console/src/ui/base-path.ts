const publicPath = new URL(import.meta.url).pathname.replace(/\/console\/assets\/[^/]+$/, '');

/** What the console's and the API's paths begin with. It is empty when the page was opened at the gateway's root. */
export const BASE_PATH = `${location.pathname}/`.startsWith(`${publicPath}/`) ? publicPath : '';
