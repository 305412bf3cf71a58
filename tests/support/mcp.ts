import { Client } from '@modelcontextprotocol/client';
import { StdioClientTransport } from '@modelcontextprotocol/client/stdio';
import { expect } from 'vitest';
import type { User } from './cli.js';
import type { Rig } from './rig.js';
import { isolatedEnv } from './terminal.js';

/** The official client, on a `tabwire mcp` of its own. */
export async function startClient(rig: Rig, user: User, args = ['--port', '0'], env = {}) {
  const [command, ...first] = user.command;
  const client = new Client({ name: 'test', version: '1' });
  const problems: Error[] = [];
  client.onerror = (error) => problems.push(error);
  await client.connect(
    new StdioClientTransport({
      command,
      args: [...first, 'mcp', ...args],
      env: isolatedEnv(user.home, env) as any,
    }),
  );
  rig.after(async () => {
    await client.close();
    expect(problems).toEqual([]);
  });

  const call = (name: string, args = {}, options = {}) =>
    client.callTool({ name, arguments: args }, options) as Promise<any>;
  const answer = (isError: boolean) => async (name: string, args?: object) => {
    const result = await call(name, args);
    expect(result.isError ?? false, result.content[0].text).toBe(isError);
    return result.content[0].text as string;
  };
  return { client, call, use: answer(false), fail: answer(true) };
}
