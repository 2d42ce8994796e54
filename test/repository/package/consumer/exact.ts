/** `typeOf(x).is<T>()` compiles only if x is a T and no more or less. An `any` fails too. */
export declare function typeOf<T>(value: T): {
  is<U>(...differs: 0 extends 1 & T ? [never] : [T, U] extends [U, T] ? [] : [never]): void;
};
