// Not in `owner.ts`, since importing that would load the bus into commands that only call the API.
export const OWNER_FILE = 'owner.json';
