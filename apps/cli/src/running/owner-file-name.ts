// Apart from `owner-file.ts`, which would load the bus into every command that only calls the API.
export const OWNER_FILE = 'owner.json';
