import type { ValueType } from '#graph-model';
import {
  GraphQLBoolean,
  GraphQLID,
  GraphQLList,
  GraphQLNonNull,
  GraphQLScalarType,
  GraphQLString,
  type GraphQLOutputType,
} from 'graphql';

export const JsonScalar = new GraphQLScalarType({
  name: 'JSON',
  description: 'Any JSON value, with exact numbers',
});

const Decimal = new GraphQLScalarType({
  name: 'Decimal',
  description: 'A JSON number with all its digits, which may be more than a double holds',
});
const Instant = new GraphQLScalarType({ name: 'Instant', description: 'ISO-8601 text, in UTC' });

export const listOf = <Member extends GraphQLScalarType>(member: Member) =>
  new GraphQLList(new GraphQLNonNull(member));

/** An enum is a `String`, since the values of a defined one change with the data. */
export const OUTPUT_TYPES: Record<ValueType, GraphQLOutputType> = {
  text: GraphQLString,
  enum: GraphQLString,
  number: Decimal,
  boolean: GraphQLBoolean,
  instant: Instant,
  uuid: GraphQLID,
  '[text]': listOf(GraphQLString),
  '[enum]': listOf(GraphQLString),
};
