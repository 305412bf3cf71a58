/** Whether a request has failed. One that the page itself has aborted has not. */
export function hasFailed(status: number | undefined, failure: string | undefined): boolean {
  return (status ?? 0) >= 400 || (failure !== undefined && failure !== 'aborted');
}
