import { PublishCommand, SNSClient } from '@aws-sdk/client-sns';
import type { Alert } from '../report/alert.js';
import { callAws } from './call.js';

export async function publishToTopic(
  topicArn: string,
  { subject, text, json }: Alert,
  deadline: number,
): Promise<void> {
  const Message = JSON.stringify({ default: json, email: text, sms: subject });
  const command = new PublishCommand({ TopicArn: topicArn, Subject: subject, MessageStructure: 'json', Message });
  const { MessageId } = await callAws(SNSClient, deadline, (client, options) => client.send(command, options));
  if (!MessageId) throw new Error('the reply has no message id');
}
