// The libraries of the MCP server. The build replaces this file with a bundle of them, which is a small part of their
// installed size.

export { McpServer, type CallToolResult, type ServerContext } from '@modelcontextprotocol/server';
export { serveStdio } from '@modelcontextprotocol/server/stdio';
export * as z from 'zod';
