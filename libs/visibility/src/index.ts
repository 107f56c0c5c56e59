export * from './attribute-condition.js';
export * from './condition.js';
export * from './stored-node.js';
export * from './visibility.js';
export { conditionOf, grantedRule } from './node-rule.js';
