import { randomInt } from 'node:crypto';
import { DynamoDBClient, GetItemCommand, PutItemCommand } from '@aws-sdk/client-dynamodb';
import type { StateStore } from '../state/store.js';
import { SECOND } from '../util/duration.js';
import { parseJson } from '../util/json.js';
import { AwsFailure, callAws } from './call.js';

const CALL_TIME_LIMIT = 4 * SECOND;

/** An item is `id`, `revision` and `value`, which is JSON text with a version of its own. */
export function createStateTable(TableName: string, deadline: number): StateStore {
  const callDeadline = (): number => Math.min(deadline, Date.now() + CALL_TIME_LIMIT);
  return {
    durable: true,
    async read(key) {
      const command = new GetItemCommand({ TableName, Key: { id: { S: key } }, ConsistentRead: true });
      const { Item } = await callAws(DynamoDBClient, callDeadline(), (client, options) =>
        client.send(command, options),
      );
      return Item && { value: parseJson(Item.value?.S ?? ''), revision: Number(Item.revision?.N ?? 0) };
    },
    async write(key, value, expected) {
      // Random, so that a write need not know the revision before it.
      const Item = {
        id: { S: key },
        revision: { N: String(randomInt(1, 2 ** 47)) },
        value: { S: JSON.stringify(value) },
      };
      const command = new PutItemCommand({ TableName, Item, ...conditionFor(expected) });
      try {
        await callAws(DynamoDBClient, callDeadline(), (client, options) => client.send(command, options));
        return true;
      } catch (error) {
        if (error instanceof AwsFailure && error.code === 'ConditionalCheckFailedException') return false;
        throw error;
      }
    },
  };
}

function conditionFor(expected: number | undefined): Partial<PutItemCommand['input']> {
  if (expected === undefined) return {};
  if (expected === 0) return { ConditionExpression: 'attribute_not_exists(revision)' };
  return {
    ConditionExpression: 'revision = :expected',
    ExpressionAttributeValues: { ':expected': { N: String(expected) } },
  };
}
