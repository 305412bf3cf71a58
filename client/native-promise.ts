// The build puts this in place of every use of the global `Promise`, in the agent and its modules. A page may have
// replaced that global, but it cannot change what an async function returns.

// eslint-disable-next-line @typescript-eslint/require-await
const NativePromise = (async (): Promise<undefined> => undefined)().constructor as PromiseConstructor;

export { NativePromise as Promise };
