export * from './connect-failure.js';
export * from './connection.js';
export * from './database-errors.js';
export * from './database.js';
export * from './database.module.js';
export * from './own-connection.js';
export * from './reader-pool.js';
export * from './sql.js';
