/** Writes data to stdout. Resolves to false once nobody reads on. */
export const print = (text: string): Promise<boolean> =>
  new Promise((resolve) => process.stdout.write(text, (error) => resolve(!error)));
