const PLAIN_NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

export const isPlainNumber = (text: string): boolean => PLAIN_NUMBER.test(text);
