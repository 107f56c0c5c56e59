const publicPath = new URL(import.meta.url).pathname.replace(/\/console\/assets\/[^/]+$/, '');

/** The prefix of the console's and the API's paths. Empty if the page was opened at the gateway's root. */
export const BASE_PATH = `${location.pathname}/`.startsWith(`${publicPath}/`) ? publicPath : '';
