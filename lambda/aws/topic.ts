import { setTimeout as sleep } from 'node:timers/promises';
import { PublishCommand, SNSClient } from '@aws-sdk/client-sns';
import type { Alert } from '../report/alert.js';
import { AwsFailure, callAws } from './call.js';

const PAUSES_MS = [200, 800];

export async function publishToTopic(
  topicArn: string,
  { subject, text, json }: Alert,
  deadline: number,
): Promise<void> {
  const Message = JSON.stringify({ default: json, email: text, sms: subject });
  const input = { TopicArn: topicArn, Subject: subject, MessageStructure: 'json', Message };
  for (let attempt = 0; ; attempt++) {
    try {
      const { MessageId } = await callAws(SNSClient, deadline, (client, options) =>
        client.send(new PublishCommand(input), options),
      );
      if (MessageId) return;
      throw new Error('the reply has no message id');
    } catch (error) {
      // The SDK retries every other kind of throttling by itself.
      const pause =
        error instanceof AwsFailure && error.code.startsWith('KMSThrottling') ? PAUSES_MS[attempt] : undefined;
      if (pause === undefined || Date.now() + pause >= deadline) throw error;
      await sleep(pause);
    }
  }
}
