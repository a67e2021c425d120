/** Writes data to stdout. Resolves to false once nobody reads on. */
export const print = (text: string | Uint8Array): Promise<boolean> =>
  new Promise((resolve) => process.stdout.write(text, (error) => resolve(!error)));
