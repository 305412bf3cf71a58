// `import 'tabwire/vite/client'` joins a page whose HTML does not pass through Vite. The plugin supplies the code for
// that in `vite dev`. Anywhere else, such as in a test runner, the import finds this file and does nothing.

export {};
