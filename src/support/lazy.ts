/** Computes a value when it is first asked for. */
export function lazy<Value extends object>(compute: () => Value): () => Value {
  let value: Value | undefined;
  return () => {
    value ??= compute();
    return value;
  };
}

/** Replaces a property by a function of it. Neither is computed before it is read. */
export function changeLazily<Owner, Key extends keyof Owner>(
  owner: Owner,
  key: Key,
  change: (value: Owner[Key]) => Owner[Key] & object,
): void {
  const { value, get } = Object.getOwnPropertyDescriptor(owner, key) ?? {};
  Object.defineProperty(owner, key, { get: lazy(() => change(value ?? get?.call(owner))) });
}
