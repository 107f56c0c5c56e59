export * from './database-errors.js';
export * from './database.js';
export * from './database.module.js';
export * from './own-connection.js';
export * from './reader-pool.js';
export * from './server-settings.js';
export * from './sql.js';
