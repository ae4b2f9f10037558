/** Under the launcher one Ctrl+C arrives more than once: from the terminal, and passed on. */
const ECHO_MS = 1000;

/** Aborts at Ctrl+C or a request to end, which leaves time to clean up. A second Ctrl+C ends the process at once. */
export function stopSignal(): AbortSignal {
  const controller = new AbortController();
  let firstAt: number | undefined;
  for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
    process.on(name, () => {
      firstAt ??= Date.now();
      if (Date.now() - firstAt > ECHO_MS) process.exit(2);
      controller.abort();
    });
  }
  return controller.signal;
}
